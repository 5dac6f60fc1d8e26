// A coin as a test, for deriving one drawn world alone.
#pragma once

#include <span>
#include <vector>

#include "program/term.hpp"

namespace maybelog {

/// The arguments of the test that an alternative of a choice comes up, for one grounding of `variables`.
/// The first is a constant, for the caller to set to an integer that stands for the world.
std::vector<Term> toss_arguments(std::size_t choice, std::size_t alternative,
                                 std::span<const Term> probabilities, std::span<const VariableId> variables,
                                 Symbols& symbols);

/// The outcome is a hash of the world, the choice and its grounding. So it is the same whenever it is asked
/// for, and nothing need be stored. Throws `InputError` if the probabilities are none.
bool comes_up(std::span<const Term> arguments, std::span<const SymbolId> values, const Symbols& symbols);

}  // namespace maybelog
