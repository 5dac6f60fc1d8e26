// Sixteen bytes compared at once. Every x86-64 and 64-bit ARM processor can do so, which spares a choice
// at run time; text that is scanned this fast already costs less than interning its cells.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace maybelog::read {

/// A comparison gives -1 in each lane where it holds, and 0 elsewhere.
using ByteVector = signed char __attribute__((vector_size(16)));

inline ByteVector load_bytes(const char* bytes) {
  ByteVector vector;
  std::memcpy(&vector, bytes, sizeof vector);
  return vector;
}

/// Bit i is the top bit of lane i.
inline std::uint64_t top_bits(ByteVector vector) {
#ifdef __SSE2__
  return static_cast<unsigned>(_mm_movemask_epi8(reinterpret_cast<__m128i>(vector)));
#else
  std::uint64_t halves[2];
  std::memcpy(halves, &vector, sizeof vector);
  const auto gather = [](std::uint64_t half) { return (half & 0x8080808080808080) * 0x2040810204081 >> 56; };
  return gather(halves[0]) | gather(halves[1]) << 8;
#endif
}

}  // namespace maybelog::read
