#pragma once

#include "count/diagrams/coin_order.hpp"
#include "count/method.hpp"

namespace maybelog::count {

/// Builds a decision diagram for each atom, to a fixpoint in each cycle. It takes any piece, and goes on
/// from where its last attempt ran out.
void count_by_diagrams(Attempt& attempt, CoinOrder order);

}  // namespace maybelog::count
