#pragma once

#include "count/method.hpp"

namespace maybelog::count::approximate {

/// Estimates from random worlds, on any lineage. It declines unless the settings allow estimates.
void estimate_by_sampling(Attempt& attempt);

}  // namespace maybelog::count::approximate
