#pragma once

#include "base/workers.hpp"
#include "count/problem.hpp"

namespace maybelog::count {

/// Throws `ImpossibleEvidence` if the problem's evidence has probability 0, or `Stopped` before that is
/// known.
void check_evidence(const Problem& problem, Budget& budget, Workers& workers);

}  // namespace maybelog::count
