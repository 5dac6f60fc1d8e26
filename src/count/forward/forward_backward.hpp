#pragma once

#include "count/method.hpp"

namespace maybelog::count {

/// For lineage with no cycle in which few atoms matter at a time: Bayesian networks and hidden Markov chains.
void count_forward_backward(Attempt& attempt);

}  // namespace maybelog::count
