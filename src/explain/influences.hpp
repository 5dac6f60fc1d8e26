#pragma once

#include <span>
#include <vector>

#include "base/budget.hpp"
#include "explain/wording.hpp"

namespace maybelog::explain {

/// The `count` coins with the greatest derivatives, by size, for an answer of this `probability`.
/// Any number of threads may call it at once. Throws `Stopped`.
std::vector<Influence> greatest_influences(const Lineage& lineage, Literal answer, double probability,
                                           std::span<const Literal> evidence, std::size_t count,
                                           const Wording& wording, Budget& budget);

}  // namespace maybelog::explain
