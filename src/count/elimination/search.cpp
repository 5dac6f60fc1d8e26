#include "count/elimination/search.hpp"

#include <algorithm>

#include "count/elimination/order.hpp"

namespace maybelog::count::elimination {
namespace {

// In units of work, for the passes up and down together:
constexpr double cost_of_operation = 0.15;
constexpr double cost_of_product = 60;
constexpr double cost_of_entry = 4;

/// The search gets this part of the plan's cost. A better order often halves it.
constexpr double search_share = 0.125;
/// Or, if the plan is out of reach for now, this part of the work allowed.
constexpr double idle_share = 1.0 / 128;
/// A longer search seldom gains more than this factor, so a dearer plan is not worked on.
constexpr double greatest_gain = 256;
/// An order that needs a larger table would take hours.
constexpr double hopeless_cells = 0x1p42;

/// To compute tables twice takes little longer than to fault in the pages for more than so many cells.
constexpr double most_cells_kept = 1 << 26;
/// Offsets have 32 bits.
constexpr double most_cells = 0x1p32;

}  // namespace

PlanSearch::PlanSearch(Network network, double weight)
    : network_(std::move(network)), weight_(weight), is_fixed_(network_.variables.size()) {
  for (const Network::Factor& factor : network_.factors)
    entry_count_ += static_cast<double>(factor.entries.size());
}

double PlanSearch::cost_of(const Plan& plan) const {
  const auto products = static_cast<double>(plan.nodes.size() - network_.factors.size());
  return plan.slices * (plan.operations * cost_of_operation * weight_ + products * cost_of_product +
                        entry_count_ * cost_of_entry);
}

double PlanSearch::cost() const {
  return best_ ? cost_of(*best_) : hopeless_cells;
}

void PlanSearch::try_next_order(Work& work) {
  const std::uint64_t before = work.spent();
  const double limit = best_ ? best_->operations : hopeless_cells;
  if (auto order = greedy_order(network_, is_fixed_, variant_, limit, work)) {
    Plan plan = make_plan(network_, std::move(*order), work);
    if (!best_ || cost_of(plan) < cost()) best_ = std::move(plan);
  }
  ++variant_;
  spent_ += static_cast<double>(work.spent() - before);
}

void PlanSearch::improve(Work& work) {
  while (true) {
    const double worthwhile =
        std::min(cost() * search_share, allowed_ * (cost() <= allowed_ ? search_share : idle_share));
    const double next = variant_ == 0 ? 0 : spent_ / variant_;
    if (spent_ + next > worthwhile || (variant_ >= plain_variants && cost() > allowed_ * greatest_gain))
      return;
    try_next_order(work);
  }
}

bool PlanSearch::advance(Work& work) {
  allowed_ = static_cast<double>(work.allowed());
  const double room = std::min(most_cells, static_cast<double>(work.budget().memory_limit()) * memory_share /
                                               (weight_ > 1 ? sizeof(Number) : sizeof(double)));
  while (true) {
    improve(work);
    if (!best_ || cost() > static_cast<double>(work.left())) return false;
    segments_ = cut_segments(*best_, std::min(room, most_cells_kept));
    if (segments_.cells <= room) return true;

    // Conditioning: the plan is run for each value of a variable, on tables that lack it.
    const VariableId fixed = best_to_fix(*best_, network_);
    if (fixed == no_variable) throw Stopped(Stop::memory);
    std::vector<VariableId> order(best_->variables.begin(), best_->variables.begin() + best_->free_count);
    std::erase(order, fixed);
    best_ = make_plan(network_, std::move(order), work);
    is_fixed_[fixed] = true;
    spent_ /= 2;
  }
}

std::uint64_t PlanSearch::wanted() const {
  const bool has_tried_all = variant_ >= plain_variants;
  const double for_search = std::max((spent_ + spent_ / std::max(1U, variant_)) / idle_share,
                                     has_tried_all ? cost() / greatest_gain : 0);
  return static_cast<std::uint64_t>(std::min({cost(), for_search, hopeless_cells}));
}

}  // namespace maybelog::count::elimination
