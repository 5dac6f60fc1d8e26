#include "store/index.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace maybelog {

std::size_t Index::slots_for(std::size_t keys) const {
  return std::max({std::size_t{8}, std::bit_ceil(keys * 8 / 5 + 1), slots_.size()});
}

void Index::reserve(std::size_t keys) {
  if (slots_for(keys) == slots_.size()) return;
  const FlatArray<Slot> old = std::exchange(slots_, FlatArray<Slot>(slots_for(keys), {0, no_row}));
  for (const Slot slot : old) {
    if (slot.row != no_row) slots_[find(slot.hash)] = slot;
  }
}

std::size_t Index::bytes_to_add(std::size_t rows) const {
  const std::size_t slots = slots_for(keys_ + rows);
  return rows * sizeof(Row) + (slots > slots_.size() ? slots * sizeof(Slot) : 0);
}

}  // namespace maybelog
