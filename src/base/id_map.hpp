// A map from ids to 32-bit values, for walks whose cost must follow what they touch of a huge lineage.
// It is a hash table while it holds a small share of the possible keys, and a plain array from then on.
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

  /// All keys are below `key_limit`.
  explicit IdMap(std::size_t key_limit = none) : key_limit_(key_limit) { grow(); }

  /// The value of `key`, which is `none` if it is new. The reference lasts until the next call.
  std::uint32_t& operator[](std::uint32_t key) {
    if (!slots_.empty() && 2 * size_ >= slots_.size()) grow();
    if (slots_.empty()) return values_[key];
    Slot& slot = slots_[position(key)];
    size_ += slot.key == none ? 1 : 0;
    slot.key = key;
    return slot.value;
  }
  /// The value of `key`, or `none`.
  std::uint32_t find(std::uint32_t key) const {
    return slots_.empty() ? values_[key] : slots_[position(key)].value;
  }

 private:
  struct Slot {
    std::uint32_t key = none;
    std::uint32_t value = none;
  };
  static constexpr std::size_t first_size = 128;
  /// Filling this many elements of the array costs about as much as one slot of the table does.
  static constexpr std::size_t keys_per_slot = 32;

  std::size_t position(std::uint32_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = (key * 0x9E3779B97F4A7C15U >> 32) & mask;
    while (slots_[index].key != key && slots_[index].key != none) index = (index + 1) & mask;
    return index;
  }
  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, {});
    const std::size_t size = old.empty() ? first_size : 4 * old.size();
    if (key_limit_ != none && size * keys_per_slot >= key_limit_) {
      values_.assign(key_limit_, none);
    } else {
      slots_.resize(size);
    }
    for (const Slot slot : old) {
      if (slot.key == none) continue;
      if (slots_.empty()) {
        values_[slot.key] = slot.value;
      } else {
        slots_[position(slot.key)] = slot;
      }
    }
  }

  std::size_t key_limit_;
  std::size_t size_ = 0;
  std::vector<Slot> slots_;
  std::vector<std::uint32_t> values_;
};

}  // namespace maybelog
