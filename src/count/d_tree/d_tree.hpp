#pragma once

#include "count/method.hpp"

namespace maybelog::count {

/// Splits a piece into independent parts, and branches where there are none. It declines cycles and long
/// chains.
void count_by_d_tree(Attempt& attempt);

}  // namespace maybelog::count
