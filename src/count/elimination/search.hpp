// The search for a cheap plan, which goes on from round to round for as long as the plan's cost warrants.
#pragma once

#include <optional>

#include "count/elimination/plan.hpp"

namespace maybelog::count::elimination {

/// The tables may have this part of the memory limit.
constexpr double memory_share = 0.4;

class PlanSearch {
 public:
  /// `weight` is how much dearer than a double's the arithmetic will be.
  PlanSearch(Network network, double weight);

  /// Goes on with a small part of the work allowed. Says whether it has a plan that fits in memory and in the
  /// work that is left. Throws `Stopped` if none will ever fit.
  bool advance(Work& work);
  /// The least allowance for which another call of `advance` is worthwhile.
  std::uint64_t wanted() const;

  const Network& network() const { return network_; }
  const Plan& plan() const { return *best_; }
  const Segments& segments() const { return segments_; }

 private:
  double cost_of(const Plan& plan) const;
  double cost() const;
  void try_next_order(Work& work);
  void improve(Work& work);

  Network network_;
  double weight_;
  double entry_count_ = 0;
  std::vector<bool> is_fixed_;
  std::optional<Plan> best_;
  Segments segments_{};
  unsigned variant_ = 0;
  double spent_ = 0;  ///< On orders, since a variable was last fixed
  double allowed_ = 0;
};

}  // namespace maybelog::count::elimination
