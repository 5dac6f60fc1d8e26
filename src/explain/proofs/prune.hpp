// What makes the search for proofs smaller, and keeps the minimal proofs as they are.
#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.hpp"
#include "lineage/lineage.hpp"

namespace maybelog::explain {

/// The graph of a proof space without the literals that follow from a neighbour alone, the derivations
/// that need their own head, and the atoms that the goal then no longer reaches. Coins keep their numbers. In
/// ontologies such literals are many, and tie together parts that have nothing else in common.
Lineage prune(const Lineage& graph, Budget& budget);

/// By coin, a number that it shares with those that every proof uses together with it or not at all.
/// It finds the coins in series: those of one derivation, and of the single steps that feed it alone.
std::vector<std::uint32_t> find_bundles(const Lineage& graph);

}  // namespace maybelog::explain
