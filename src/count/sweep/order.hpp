// Chooses the order of a sweep. Its cost is exponential in the frontier: the nodes that have met some of
// their edges but not all. So many orders are estimated before one is run.
#pragma once

#include <cstdint>
#include <vector>

#include "count/sweep/network.hpp"

namespace maybelog::count::sweep {

struct Order {
  std::vector<std::uint32_t> clusters;  ///< Empty if every order found is far too wide
  double cost = 0;                      ///< The work of the sweep, often within a factor of 5
};

/// The search takes a small share of the order's cost, or of `allowance` if that is less.
Order choose_order(const Network& network, std::uint64_t allowance, Work& work);

}  // namespace maybelog::count::sweep
