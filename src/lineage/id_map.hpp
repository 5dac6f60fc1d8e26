// A hash map from 32-bit ids to 32-bit values, for walks that touch a small part of a huge lineage.
#pragma once

#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace maybelog {

class IdMap {
 public:
  /// Never a key.
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  /// The value of `key`, which is `none` if it is new. The reference lasts until the next call.
  std::uint32_t& operator[](std::uint32_t key) {
    if (2 * size_ >= slots_.size()) grow();
    Slot& slot = slots_[position(key)];
    size_ += slot.key == none ? 1 : 0;
    slot.key = key;
    return slot.value;
  }
  /// The value of `key`, or `none`.
  std::uint32_t find(std::uint32_t key) const { return slots_[position(key)].value; }

 private:
  struct Slot {
    std::uint32_t key = none;
    std::uint32_t value = none;
  };

  std::size_t position(std::uint32_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = (key * 0x9E3779B97F4A7C15U >> 32) & mask;
    while (slots_[index].key != key && slots_[index].key != none) index = (index + 1) & mask;
    return index;
  }
  void grow() {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (slot.key != none) slots_[position(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::size_t size_ = 0;
};

}  // namespace maybelog
