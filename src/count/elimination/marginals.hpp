#pragma once

#include <vector>

#include "count/elimination/tables.hpp"

namespace maybelog::count::elimination {

/// For each root of the network, the weight of the worlds in which it holds and of those in which it does
/// not.
std::vector<Chance> weigh_roots(const Job& job);

}  // namespace maybelog::count::elimination
