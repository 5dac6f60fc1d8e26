#pragma once

#include <span>

#include "base/symbols.hpp"
#include "reason/numbering.hpp"

namespace maybelog::reason {

/// Whether the rules alone leave room for a ground atom that depends on its own negation.
bool may_loop_through_negation(const RuleSet& rules);

/// Throws an `InputError` that spells out the loop if one of the roots depends on such an atom.
/// `lineage` has one OR for each fact.
void refuse_negative_loop(const Lineage& lineage, std::span<const Literal> roots, const Model& model,
                          const Numbering& numbering, const Symbols& symbols);

}  // namespace maybelog::reason
