#pragma once

#include "program/rule.hpp"
#include "rewrite/desugar/names.hpp"

namespace maybelog::rewrite {

/// The clauses that the queries and the evidence can reach, as plain rules. With `query_all`, every
/// predicate that has clauses is queried as well.
RuleSet desugar(const Input& input, bool query_all, Context& context);

}  // namespace maybelog::rewrite
