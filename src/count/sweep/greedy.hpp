// Quick ways to choose which variable to eliminate next.
#pragma once

#include <span>
#include <vector>

#include "count/random.hpp"
#include "count/sweep/join_tree.hpp"

namespace maybelog::count::sweep {

struct Elimination {
  std::vector<VariableId> order;
  std::vector<TableId> remaining;  ///< The tables that have not been joined
};

/// Joins tables that have the same scope, and eliminates each variable that leaves a scope no wider than one
/// that it was in. That sums out the coins of links, and reduces parallel, series and dangling links.
Elimination reduce(JoinTree& tree, Work& work);

/// The minimum-degree heuristic, which suits trees: always eliminates the variable that leaves the narrowest
/// scope, as long as that has at most `widest` variables and the plan is not hopeless.
Elimination eliminate_narrowest(JoinTree& tree, std::size_t widest, Random& random, Work& work);

/// Orders the variables of the tables along a path, which suits meshes: the next is always the one that
/// widens the frontier least. Empty if the frontier gets far too wide for a state.
std::vector<VariableId> order_along_path(const JoinTree& tree, std::span<const TableId> tables,
                                         Random& random, Work& work);

}  // namespace maybelog::count::sweep
