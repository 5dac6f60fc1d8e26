#pragma once

#include "count/method.hpp"

namespace maybelog::count {

/// Exact counting on narrow networks, with or without cycles, in time linear in their length.
void sweep(Attempt& attempt);

}  // namespace maybelog::count
