// Arithmetic, comparisons and the predicates on lists, for the oracle.
#pragma once

#include <vector>

#include "oracle/term.hpp"

namespace maybelog::oracle {

/// A built-in that binds nothing, and waits until its variables are bound.
bool is_comparison(const Term& goal);
bool is_about_lists(const Term& goal);
bool is_built_in(const Term& goal);

/// The number that a ground expression stands for.
Term evaluate(const Term& expression);

/// The instances of a built-in that hold. Those that do not unify with `goal` are the caller's to drop.
std::vector<Term> true_instances(const Term& goal);

}  // namespace maybelog::oracle
