#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace maybelog::explain {

/// Minus the logarithm of a probability, in fixed point: sums do not depend on their order, so equally
/// probable proofs tie exactly, and a search need not visit them all.
using Cost = std::int64_t;

/// The cost of probability 0. Two of them can be added.
inline constexpr Cost impossible = (Cost{1} << 62) - 1;

inline Cost cost_of(double probability) {
  constexpr double scale = 0x1p36;  // Tells probabilities apart that differ by a factor of 1 + 2e-11
  return probability <= 0 ? impossible : std::llround(-std::log(std::min(probability, 1.0)) * scale);
}

inline Cost plus(Cost left, Cost right) {
  return std::min(left + right, impossible);
}

}  // namespace maybelog::explain
