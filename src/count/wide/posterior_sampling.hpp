#pragma once

#include "count/method.hpp"

namespace maybelog::count::elimination {

/// Estimates under evidence, for lineage with no cycle that is too wide to eliminate. Worlds are drawn from
/// mini-buckets, which already know of the evidence, so it does not matter how unlikely that is.
void estimate_by_mini_buckets(Attempt& attempt);

}  // namespace maybelog::count::elimination
