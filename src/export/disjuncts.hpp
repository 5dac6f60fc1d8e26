// Formulas in disjunctive normal form, for unfolding.
#pragma once

#include <vector>

#include "lineage/structure.hpp"

namespace maybelog::exports {

/// Coins and their negations, in rising order. No coin stands twice.
using Disjunct = std::vector<Literal>;
using Disjuncts = std::vector<Disjunct>;

/// Throws an `Error` that states the limits if a formula of this size is past them.
void check_size(std::size_t disjuncts, std::size_t literals);
std::size_t count_literals(const Disjuncts& disjuncts);

/// Sorts the literals and drops repeats. False if they contradict each other.
bool normalise(Disjunct& disjunct);
/// Sorts the disjuncts, and drops those that contain another.
void absorb(Disjuncts& disjuncts, Pacer& pacer);
Disjuncts conjunction(const Disjuncts& left, const Disjuncts& right, Pacer& pacer);
Disjuncts negation(const Disjuncts& disjuncts, Pacer& pacer);

}  // namespace maybelog::exports
