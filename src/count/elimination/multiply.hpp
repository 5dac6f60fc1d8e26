// The arithmetic of a product of tables.
#pragma once

#include "base/workers.hpp"
#include "count/elimination/loops.hpp"

namespace maybelog::count::elimination {

/// `target += first * second`, wherever their cells meet, or else the greater of the two.
template <typename Value>
struct Product {
  Value* target;
  const Value* first;
  const Value* second;
  std::array<Role, 3> roles;  ///< Of those three
  bool maximises;
};

/// Each cell takes its terms in one order, on any processor and any number of threads. `Value` is `double` or
/// `Number`.
template <typename Value>
void multiply(const Product<Value>& product, const Loops& loops, Budget& budget, Workers* workers);

}  // namespace maybelog::count::elimination
