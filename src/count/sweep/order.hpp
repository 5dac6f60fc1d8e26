// Chooses the order of a sweep. Its cost is exponential in the frontier: the nodes that have met some of
// their edges but not all. So many orders are priced before one is run.
#pragma once

#include <cstdint>
#include <vector>

#include "count/sweep/network.hpp"

namespace maybelog::count {

/// Positions in `network.clusters`, or nothing if every order found is far too wide. The search takes a
/// small share of the work that is left, or of what the sweep will need.
std::vector<std::uint32_t> choose_order(const Network& network, Work& work);

}  // namespace maybelog::count
