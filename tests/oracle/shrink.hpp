// From a program that shows a fault to a small one that still does.
#pragma once

#include <functional>

#include "oracle/term.hpp"

namespace maybelog::oracle {

/// Drops clauses, heads, probabilities, goals and parts of goals for as long as `still_fails` holds.
Clauses shrink(Clauses clauses, const std::function<bool(const Clauses&)>& still_fails);

}  // namespace maybelog::oracle
