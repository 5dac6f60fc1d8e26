#include "base/flat_array.hpp"

#include <cstdlib>
#include <new>

#include <sys/mman.h>

namespace maybelog {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

// Sanitizers follow malloc, but not memory that mremap has moved.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
bool is_mapped(std::size_t bytes) {
  return bytes >= huge_page;
}

void* grow_mapping(void* old_data, std::size_t old_bytes, std::size_t bytes) {
  const bool remap = is_mapped(old_bytes);
  void* data = remap ? mremap(old_data, old_bytes, bytes, MREMAP_MAYMOVE)
                     : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) return nullptr;  // NOLINT(performance-no-int-to-ptr)
  if (remap) return data;
  madvise(data, bytes, MADV_HUGEPAGE);
  if (old_bytes > 0) std::memcpy(data, old_data, old_bytes);
  std::free(old_data);
  return data;
}
#else
bool is_mapped(std::size_t /*bytes*/) {
  return false;
}

void* grow_mapping(void* /*old_data*/, std::size_t /*old_bytes*/, std::size_t /*bytes*/) {
  return nullptr;
}
#endif

}  // namespace

Block::~Block() {
  if (is_file_ || is_mapped(bytes_)) {
    munmap(data_, bytes_);
  } else {
    std::free(data_);
  }
}

Block Block::mapping(int descriptor, std::size_t bytes, bool is_writable) {
  Block block;
  void* data = mmap(nullptr, bytes, PROT_READ | (is_writable ? PROT_WRITE : 0), MAP_SHARED, descriptor, 0);
  if (data == MAP_FAILED) return block;  // NOLINT(performance-no-int-to-ptr)
  block.data_ = data;
  block.bytes_ = bytes;
  block.is_file_ = true;
  return block;
}

void Block::grow(std::size_t bytes) {
  Block file;
  if (is_file_) std::swap(file, *this);
  if (is_mapped(bytes)) bytes = (bytes + huge_page - 1) / huge_page * huge_page;
  void* data = is_mapped(bytes) ? grow_mapping(data_, bytes_, bytes) : std::realloc(data_, bytes);
  if (data == nullptr) throw std::bad_alloc();
  data_ = data;
  bytes_ = bytes;
  if (file.data_ != nullptr) std::memcpy(data_, file.data_, file.bytes_);
}

}  // namespace maybelog
