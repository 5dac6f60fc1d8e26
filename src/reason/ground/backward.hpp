// Records rule instances backwards from the answers, once all facts are derived.
//
// Where instances far outnumber the facts, storing each would take most of the memory, though the answers may
// need few. The reasoner then goes on with facts alone. Afterwards each rule is joined again, with its head
// bound to the facts that are needed, and the premises of those instances are needed in turn.
#pragma once

#include <span>

#include "reason/ground/round.hpp"

namespace maybelog::reason {

/// Whether the rule's instances can be left for later. A join cannot run `S is T+1` from S to T.
bool may_defer(const Rule& rule, const RuleSet& rules);

/// `deferred` are the rules whose instances are missing, and `round` is the one that derived their facts.
void record_backwards(std::span<const std::uint32_t> deferred, Model& model, Round& round, Context& context);

}  // namespace maybelog::reason
