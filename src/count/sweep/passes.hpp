// Runs a plan. The pass up joins the tables, and ends with the probability of the evidence. The pass down
// finds for each state the weight of all that lies outside its table, and so the answers of all targets.
#pragma once

#include <cstdint>

#include "count/sweep/join_tree.hpp"

namespace maybelog::count::sweep {

/// Settles the roots of the network. Gives up and returns false as soon as the next join would take its work
/// past `limit`.
bool run_passes(const Network& network, const JoinTree& tree, std::uint64_t limit, Attempt& attempt);

}  // namespace maybelog::count::sweep
