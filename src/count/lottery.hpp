#pragma once

#include <algorithm>
#include <cassert>
#include <vector>

#include "count/random.hpp"

namespace maybelog::count {

/// Picks among weighted items: at random, or with no generator the first of the heaviest. So one pass down a
/// compiled form serves both to sample and to maximise. `Weight` is `double` or `Number`.
template <typename Weight, typename Item>
class Lottery {
 public:
  explicit Lottery(Random* random) : random_(random) {}

  void add(Weight weight, const Item& item) {
    if (!((random_ != nullptr ? Weight() : total_) < weight)) return;
    if (random_ == nullptr) clear();
    total_ += weight;
    tickets_.push_back({total_, item});
  }
  void clear() {
    tickets_.clear();
    total_ = Weight();
  }

  /// The sum of the weights, or with no generator the greatest.
  Weight total() const { return total_; }
  /// Some weight must be above 0.
  const Item& pick() const {
    assert(!tickets_.empty());
    if (tickets_.size() == 1) return tickets_[0].item;
    const Weight drawn = Weight(random_->fraction()) * total_;
    const auto is_passed = [&](const Ticket& ticket) { return !(drawn < ticket.end); };
    return std::partition_point(tickets_.begin(), tickets_.end() - 1, is_passed)->item;
  }

 private:
  struct Ticket {
    Weight end;
    Item item;
  };

  Random* random_;
  Weight total_{};
  std::vector<Ticket> tickets_;
};

}  // namespace maybelog::count
