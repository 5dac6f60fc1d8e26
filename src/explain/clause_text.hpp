// Clauses and goals as text, in ProbLog's syntax, with some variables replaced by values.
#pragma once

#include <span>
#include <string>

#include "program/clause.hpp"

namespace maybelog::explain {

/// What to print for each variable of a clause: its name, or its value.
using Spellings = std::span<const std::string>;

std::string goal_text(const Goal& goal, Spellings variables, const Symbols& symbols);
/// One head with the body, and no probability.
std::string instance_text(const Clause& clause, const Head& head, Spellings variables,
                          const Symbols& symbols);
std::string clause_text(const Clause& clause, const Symbols& symbols);

}  // namespace maybelog::explain
