// Dynamic programming over a tree decomposition of lineage whose recursion is linear. Worlds that agree on
// which atoms of a frontier hold, and on which lead to which, behave alike from there on. So they merge into
// one state, and cycles need no unrolling.
//
// The stages are in `roles`, `edges` and `network` (lineage to factors), `planner` (factors to a join tree)
// and `passes` (the tree to answers).
#pragma once

#include "count/method.hpp"

namespace maybelog::count::sweep {

/// Exact counting, in time that is linear in the size of a network and exponential in its treewidth.
void count_by_sweep(Attempt& attempt);

}  // namespace maybelog::count::sweep
