// From independent trials to intervals, for any way of drawing them.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "count/method.hpp"

namespace maybelog::count::approximate {

struct Counts {
  std::vector<std::uint64_t> hits;  ///< By root
  std::uint64_t trials = 0;
};

/// Adds a batch of trials, and the hits of the roots that are still open.
using Draw = std::function<void(std::span<const std::size_t> open, Counts& counts)>;

/// Draws until each root's interval is narrow enough, or postpones the attempt if that is out of reach. A
/// root's probability is its rate of hits times `scale`.
void estimate_roots(Attempt& attempt, double scale, const Draw& draw);

}  // namespace maybelog::count::approximate
