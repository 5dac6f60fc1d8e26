#include "count/sweep/planner.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

#include "count/sweep/greedy.hpp"

namespace maybelog::count::sweep {
namespace {

/// The search may take this share of the sweep's work, and greedy orders this share of the search.
constexpr double search_share = 0.1;
constexpr double greedy_share = 0.4;
/// So many greedy orders are tried whatever they cost, before a network counts as hopeless.
constexpr std::uint32_t least_tries = 3;
/// Local search accepts an order that is dearer than the best by this factor, to get out of shallow minima.
constexpr double tolerance = 1.05;
/// The widest scope that minimum degree may make, when it goes alone and before a path takes over.
constexpr std::size_t widest_in_a_tree = 32;
constexpr std::size_t widest_before_a_path = 8;

std::vector<VariableId> variables_of(const JoinTree& tree, std::span<const TableId> tables) {
  std::vector<VariableId> variables;
  for (const TableId table : tables) {
    for (const Member& member : tree.scope(table)) variables.push_back(member.variable);
  }
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

}  // namespace

Planner::Planner(const Network& network, Work& work)
    : reduced_(network),
      remaining_(reduce(reduced_, work).remaining),
      reduced_size_(reduced_.size()),
      core_variables_(variables_of(reduced_, remaining_)),
      core_(reduced_, remaining_, core_variables_),
      core_leaves_(remaining_.size()) {
  std::iota(core_leaves_.begin(), core_leaves_.end(), 0);
}

void Planner::improve(std::uint64_t allowance, Work& work) {
  if (core_variables_.size() < 2) {
    try_order({}, best_.cost, work);
    return;
  }
  while (true) {
    const double share = std::min(static_cast<double>(allowance), search_share * best_.cost);
    const std::uint64_t start = work.spent();
    if (std::isinf(best_.cost) ? greedy_tries_ < least_tries
                               : static_cast<double>(greedy_work_) < greedy_share * share) {
      try_greedy_order(work);
      ++greedy_tries_;
      greedy_work_ += work.spent() - start;
    } else if (best_.order.size() > 1 && static_cast<double>(greedy_work_ + local_work_) < share) {
      try_a_move(work);
      local_work_ += work.spent() - start;
    } else {
      return;
    }
  }
}

/// Returns its cost, or infinity if that is above `limit`.
double Planner::try_order(const std::vector<VariableId>& order, double limit, Work& work) {
  core_.truncate(core_leaves_.size());
  work.spend(core_leaves_.size());
  if (!core_.eliminate(core_leaves_, order, limit, work)) return std::numeric_limits<double>::infinity();
  if (core_.cost() < best_.cost) current_ = best_ = {order, core_.cost()};
  return core_.cost();
}

/// Tries a tree, then a path, and then mixtures: a path through what is left of a shallow tree.
void Planner::try_greedy_order(Work& work) {
  std::size_t widest = random_.below(widest_before_a_path);
  if (greedy_tries_ % 3 == 0) widest = widest_in_a_tree;
  if (greedy_tries_ == 1) widest = 0;
  core_.truncate(core_leaves_.size());
  const Elimination tree = eliminate_narrowest(core_, widest, random_, work);
  if (core_.cost() > JoinTree::hopeless) return;
  std::vector<VariableId> path = order_along_path(core_, tree.remaining, random_, work);
  if (path.empty()) return;

  std::vector<bool> is_placed(core_variables_.size());
  for (const VariableId variable : tree.order) is_placed[variable] = true;
  std::erase_if(path, [&](VariableId variable) {
    return is_placed[variable] || core_.variables()[variable].kind == Variable::Kind::goal;
  });
  std::vector<VariableId> order = tree.order;
  order.insert(order.end(), path.begin(), path.end());
  try_order(order, best_.cost, work);
  if (widest == widest_in_a_tree) return;
  std::ranges::copy(path, order.rbegin());
  try_order(order, best_.cost, work);
}

/// Moves one variable, mostly not far.
void Planner::try_a_move(Work& work) {
  std::vector<VariableId> order = current_.order;
  const std::uint32_t reach = 1 + random_.below(1 + random_.below(order.size() - 1));
  const auto first = order.begin() + random_.below(order.size() - reach);
  const auto last = first + reach;
  std::rotate(first, random_.below(2) == 0 ? first + 1 : last, last + 1);
  const double cost = try_order(order, tolerance * best_.cost, work);
  if (!std::isinf(cost)) current_ = {std::move(order), cost};
}

const JoinTree& Planner::plan(Work& work) {
  assert(has_plan());
  std::vector<VariableId> order;
  for (const VariableId variable : best_.order) order.push_back(core_variables_[variable]);
  reduced_.truncate(reduced_size_);
  [[maybe_unused]] const bool is_complete =
      reduced_.eliminate(remaining_, order, std::numeric_limits<double>::infinity(), work);
  assert(is_complete);
  return reduced_;
}

}  // namespace maybelog::count::sweep
