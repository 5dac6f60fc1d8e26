#pragma once

#include "count/method.hpp"

namespace maybelog::count::sweep {

/// Exact counting on narrow networks, with or without cycles, in time linear in their length.
void count_by_sweep(Attempt& attempt);

}  // namespace maybelog::count::sweep
