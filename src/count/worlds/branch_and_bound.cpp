#include "count/worlds/branch_and_bound.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace maybelog::count::worlds {
namespace {

/// A bound and a score that add up the same terms in different orders differ by less than this part.
constexpr double rounding_of_scores = 1e-13;

}  // namespace

void BranchAndBound::run(const Explore& explore) {
  while (next_ || !waiting_.empty()) {
    if (!next_) {
      next_ = waiting_.top();
      waiting_.pop();
    }
    Split split = beats_best(next_->upper) ? explore(conditions_of(*next_)) : Split();
    const double upper = std::min(split.upper, next_->upper);
    if (split.steps.empty() || !beats_best(upper)) {
      next_.reset();
      continue;
    }
    Region child{upper, static_cast<std::uint32_t>(parents_.size())};
    parents_.push_back({*next_, std::move(split.steps)});
    for (const Step& step : parents_.back().steps) {
      const double otherwise = std::min(upper, step.upper_otherwise);
      if (beats_best(otherwise)) waiting_.push({otherwise, child.split, child.position});
      ++child.position;
    }
    next_ = child;
  }
}

bool BranchAndBound::beats_best(double score) const {
  return score > (std::isinf(best_) ? best_ : best_ + std::abs(best_) * rounding_of_scores);
}

bool BranchAndBound::offer(double score) {
  if (score <= best_) return false;
  best_ = score;
  return true;
}

double BranchAndBound::upper() const {
  return std::max({best_, next_ ? next_->upper : best_, waiting_.empty() ? best_ : waiting_.top().upper});
}

std::vector<BranchAndBound::Condition> BranchAndBound::conditions_of(Region region) const {
  std::vector<Condition> conditions;
  for (; region.split != no_split; region = parents_[region.split].region) {
    const std::span<const Step> steps = parents_[region.split].steps;
    for (const Step& step : steps.first(region.position)) conditions.push_back(step.condition);
    if (region.position == steps.size()) continue;
    const Condition failed = steps[region.position].condition;
    conditions.push_back({failed.subject, !failed.holds});
  }
  return conditions;
}

}  // namespace maybelog::count::worlds
