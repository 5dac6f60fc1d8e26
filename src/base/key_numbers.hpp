// A hash table for keys that their owner keeps in an array. It gives each distinct key the next number, from
// 0. A slot holds the hash too, so a probe seldom reads another key, and growing reads none.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>

#include "base/budget.hpp"
#include "base/flat_array.hpp"

namespace maybelog {

/// Folds one more value into a hash, which starts at 0.
constexpr std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t value) {
  return (std::rotl(hash, 23) + value + 1) * 0x9E3779B97F4A7C15U;
}

/// Only the top half of a hash is used. `is_key(number)` says whether that key is the one sought.
class KeyNumbers {
 public:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  explicit KeyNumbers(Budget& budget, std::size_t expected_size = 0) : budget_(&budget) {
    clear(expected_size);
  }

  std::uint32_t size() const { return size_; }

  template <typename IsKey>
  std::uint32_t find(std::uint64_t hash, const IsKey& is_key) const {
    return slots_[position(hash >> 32, is_key)].number;
  }
  /// If the result is what `size()` was, the key is new, and the owner must now store it.
  template <typename IsKey>
  std::uint32_t find_or_add(std::uint64_t hash, const IsKey& is_key) {
    if (2 * std::size_t{size_} >= slots_.size()) [[unlikely]] {
      grow();
    }
    Slot& slot = slots_[position(hash >> 32, is_key)];
    if (slot.number == none) slot = {static_cast<std::uint32_t>(hash >> 32), size_++};
    return slot.number;
  }
  void prefetch(std::uint64_t hash) const { __builtin_prefetch(slots_.data() + home(hash >> 32)); }

  void clear(std::size_t expected_size = 0) {
    const std::size_t count = std::bit_ceil(2 * expected_size + least_slots);
    if (count > slots_.size()) check_room(count);
    slots_.clear();
    slots_.resize(count, {});
    size_ = 0;
  }

 private:
  static constexpr std::size_t least_slots = 16;
  /// Asking the system how much memory is left costs more than a table of this many slots does.
  static constexpr std::size_t most_unchecked_slots = 1 << 14;

  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = none;
  };

  // The top bits place a slot, so that growing reads and writes almost in sequence.
  std::size_t home(std::uint32_t hash) const { return (hash * std::uint64_t{slots_.size()}) >> 32; }

  template <typename IsKey>
  std::size_t position(std::uint32_t hash, const IsKey& is_key) const {
    std::size_t at = home(hash);
    while (slots_[at].number != none && (slots_[at].hash != hash || !is_key(slots_[at].number))) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return at;
  }

  void check_room(std::size_t slot_count) const {
    if (slot_count > none) throw Stopped(Stop::memory);
    if (slot_count > most_unchecked_slots) budget_->check_room(slot_count * sizeof(Slot));
  }

  [[gnu::noinline]] void grow() {
    check_room(2 * slots_.size());
    const FlatArray<Slot> old = std::exchange(slots_, FlatArray<Slot>(2 * slots_.size(), {}));
    for (const Slot slot : old) {
      if (slot.number != none) slots_[position(slot.hash, [](std::uint32_t) { return false; })] = slot;
    }
  }

  Budget* budget_;
  FlatArray<Slot> slots_;
  std::uint32_t size_ = 0;
};

}  // namespace maybelog
