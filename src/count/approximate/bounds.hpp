#pragma once

#include "count/method.hpp"

namespace maybelog::count::approximate {

/// Certain bounds on any lineage, as tight as the work allows.
void tighten_bounds(Attempt& attempt);

}  // namespace maybelog::count::approximate
