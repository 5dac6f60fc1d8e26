#pragma once

#include "count/method.hpp"

namespace maybelog::count {

/// For one root that is an OR of up to thirty conditioned ORs, with no cycle: goes through every set of
/// conditions that may hold. It declines anything else, and cannot record a circuit.
void count_by_switches(Attempt& attempt);

}  // namespace maybelog::count
