#pragma once

#include "count/method.hpp"

namespace maybelog::count::elimination {

/// Certain bounds under evidence, for lineage with no cycle that is too wide to eliminate. They are tight
/// where influence fades with distance, however unlikely the evidence is.
void bound_by_neighbourhoods(Attempt& attempt);

}  // namespace maybelog::count::elimination
