// Searches for a cheap join tree. Reductions leave a core, whose variables are ordered greedily and then by
// local search. Paths, trees and mixtures of both are all such orders, and compete by estimated cost.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "count/random.hpp"
#include "count/sweep/join_tree.hpp"

namespace maybelog::count::sweep {

class Planner {
 public:
  Planner(const Network& network, Work& work);

  /// Searches on, until it has taken a small share of the best plan's cost, or `allowance` if that is less.
  /// It can be called again after `OutOfWork`.
  void improve(std::uint64_t allowance, Work& work);

  /// An estimate of the best plan's work. It is infinite if every order is far too wide.
  double cost() const { return reduced_[reduced_size_ - 1].cost_up_to + best_.cost; }
  bool has_plan() const { return cost() < JoinTree::too_wide; }
  /// The best plan. Its last table is the root.
  const JoinTree& plan(Work& work);

 private:
  struct Candidate {
    std::vector<VariableId> order;  ///< Of the core
    double cost = std::numeric_limits<double>::infinity();
  };

  double try_order(const std::vector<VariableId>& order, double limit, Work& work);
  void try_greedy_order(Work& work);
  void try_a_move(Work& work);

  JoinTree reduced_;
  std::vector<TableId> remaining_;  ///< The tables of `reduced_` that are the leaves of `core_`
  TableId reduced_size_;
  std::vector<VariableId> core_variables_;
  JoinTree core_;
  std::vector<TableId> core_leaves_;

  Random random_{0};
  Candidate best_;
  Candidate current_;  ///< Of the local search
  std::uint32_t greedy_tries_ = 0;
  std::uint64_t greedy_work_ = 0;
  std::uint64_t local_work_ = 0;
};

}  // namespace maybelog::count::sweep
