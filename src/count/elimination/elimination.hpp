#pragma once

#include "count/method.hpp"

namespace maybelog::count::elimination {

/// Variable elimination on a junction tree, for lineage with no cycle. Its cost is exponential only in the
/// treewidth, and it settles all the roots at once.
void count_by_elimination(Attempt& attempt);

/// The same on sparse tables, for lineage that is wide but has few states that can occur.
void count_by_sparse_elimination(Attempt& attempt);

}  // namespace maybelog::count::elimination
