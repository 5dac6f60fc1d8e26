// What the d-tree has worked out.
#pragma once

#include <utility>

#include "count/d_tree/formula.hpp"

namespace maybelog::count {

struct Goal {
  bool operator==(const Goal&) const = default;

  Formula constraint;
  Formula formula;
};

class GoalCache {
 public:
  explicit GoalCache(Budget& budget) : budget_(budget), slots_(first_size, {}) {}

  const Chance* find(Goal goal) const {
    const Slot& slot = slots_[position(goal)];
    return slot.is_free() ? nullptr : &chances_[slot.index];
  }

  void add(Goal goal, const Chance& chance) {
    slots_[position(goal)] = {goal, static_cast<std::uint32_t>(chances_.size())};
    chances_.push_back(chance);
    if (2 * chances_.size() <= slots_.size()) return;
    const std::size_t size = 2 * slots_.size();
    budget_.check_room(size * sizeof(Slot));
    const FlatArray<Slot> old = std::exchange(slots_, FlatArray<Slot>(size, {}));
    for (std::size_t index = 0; index < old.size(); ++index) {
      if (index % slots_between_checks == 0) budget_.check();
      if (!old[index].is_free()) slots_[position(old[index].goal)] = old[index];
    }
  }

 private:
  static constexpr std::size_t first_size = 128;
  static constexpr std::size_t slots_between_checks = 1 << 16;

  struct Slot {
    /// A goal whose constraint is false is never kept.
    bool is_free() const { return goal.constraint == Formulas::never; }

    Goal goal;
    std::uint32_t index;
  };

  std::size_t position(Goal goal) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t index =
        ((goal.constraint * 0xC2B2AE3D27D4EB4FU + goal.formula * 0x9E3779B97F4A7C15U) >> 32) & mask;
    while (!slots_[index].is_free() && slots_[index].goal != goal) index = (index + 1) & mask;
    return index;
  }

  Budget& budget_;
  FlatArray<Slot> slots_;
  FlatArray<Chance> chances_;
};

}  // namespace maybelog::count
