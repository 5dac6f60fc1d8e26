#pragma once

#include <span>

#include "lineage/lineage.hpp"
#include "lineage/probability.hpp"

namespace maybelog::count {

/// The last resort, for a run that is stopped before any method has come to some answers: gives a lower bound
/// to each that has none. It looks at no budget, and takes a fraction of a second on a lineage of any size.
void bound_by_first_proofs(const Lineage& lineage, std::span<const Literal> answers,
                           std::span<Probability> probabilities);

}  // namespace maybelog::count
