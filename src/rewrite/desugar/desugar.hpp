#pragma once

#include "rewrite/rewrite.hpp"

namespace maybelog::rewrite {

/// The clauses that the queries and the evidence can reach, as plain rules. With `query_all`, every
/// predicate that has clauses is queried as well.
RuleSet desugar(const Input& input, const Settings& settings, Context& context);

}  // namespace maybelog::rewrite
