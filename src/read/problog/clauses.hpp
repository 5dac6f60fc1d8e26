// Syntax trees to clauses: which parts are heads, probabilities and goals, and which cannot be.
#pragma once

#include <vector>

#include "program/clause.hpp"
#include "read/problog/parser.hpp"

namespace maybelog::read {

Clause build_clause(const Parser& parser, const Syntax& sentence, Location start, Symbols& symbols);

/// `query(Atom)` for an atom, negated or not. For a rule, the rule and then a query for each head.
std::vector<Clause> build_query(const Parser& parser, const Syntax& sentence, Location start,
                                Symbols& symbols);

/// The operands of a chain of the operator `name`, however it is bracketed, from left to right.
std::vector<const Syntax*> chain_of(const Parser& parser, const Syntax& whole, std::string_view name);

}  // namespace maybelog::read
