#include "count/worlds/decider.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace maybelog::count::worlds {
namespace {

// In units of work:
constexpr double work_of_call = 50;
constexpr double work_of_step = 0.5;
/// In a table, where rows share the lanes of a vector.
constexpr double work_of_tabulated_step = 0.1;
constexpr double work_of_tabulated_row = 10;

/// Rows are tabulated in batches of about so many steps, between looks at the budget.
constexpr std::size_t steps_in_batch = 1 << 22;
/// Tables may have this part of the memory limit.
constexpr double memory_for_rows = 0.2;
/// Utilities are scaled so that a whole plan's lie within this range of exponents, which doubles hold with
/// ease.
constexpr double range_of_exponents = 200;
/// A decision gains nothing if it gains less than this part of its terms.
constexpr double rounding_of_utilities = 1e-14;

double sum_of(std::span<const double> numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

double greatest_conceivable(const Term& term) {
  double sum = 0;
  for (const double utility : term.utilities) sum += std::max(utility, 0.0);
  return sum;
}

void charge(const Term& term, Work& work, std::size_t further_rows = 0) {
  const auto steps = static_cast<double>(term.circuit.value_count());
  const double further =
      static_cast<double>(further_rows) * (work_of_tabulated_row + work_of_tabulated_step * steps);
  work.spend(static_cast<std::uint64_t>(work_of_call + work_of_step * steps + further));
}

}  // namespace

Decider::Decider(std::vector<Decision> decisions, std::vector<Term> terms, Budget& budget, Workers& workers)
    : decisions_(std::move(decisions)),
      terms_(std::move(terms)),
      budget_(budget),
      workers_(workers),
      terms_of_(decisions_.size()),
      is_submodular_(decisions_.size(), true),
      plan_(decisions_.size()),
      scores_(std::transform_reduce(terms_.begin(), terms_.end(), 0.0, std::plus(), greatest_conceivable)) {
  for (std::uint32_t index = 0; index < terms_.size(); ++index) {
    const Term& term = terms_[index];
    for (const std::uint32_t decision : term.scope) {
      terms_of_[decision].push_back(index);
      if (!term.is_submodular) is_submodular_[decision] = false;
    }
    size_ += work_of_call + static_cast<double>(term.circuit.size());
    row_count_ += rows_of(term);
    tabulating_work_ +=
        rows_of(term) *
        (work_of_tabulated_row + work_of_tabulated_step * static_cast<double>(term.circuit.value_count()));
  }
  for (std::uint32_t decision = 0; decision < decisions_.size(); ++decision) {
    if (decisions_[decision].is_choice) is_submodular_[decision] = false;
    for (std::uint32_t value = 0; value < decisions_[decision].size(); ++value)
      options_.push_back({decision, value});
  }
  // To fix the decisions of many terms first makes the bounds tight soon.
  std::ranges::stable_sort(options_, std::greater(),
                           [&](Option option) { return terms_of_[option.decision].size(); });
  offer(plan_);
}

bool Decider::advance(double allowance) {
  const double allowed = allowance * size_;
  is_solved_ = within(allowed * Elimination::share, budget_, [&](Work& work) { return eliminate(work); }) ||
               within(allowed, budget_, [&](Work& work) { return search(work); });
  if (!is_solved_) return false;
  elimination_.reset();
  drop_useless();
  return true;
}

void Decider::list_taken(std::vector<CoinId>& coins) const {
  for (std::size_t index = 0; index < decisions_.size(); ++index) {
    const Decision& decision = decisions_[index];
    if (decision.is_choice || plan_[index] == 1)
      coins.push_back(decision.coins[decision.is_choice ? plan_[index] : 0]);
  }
}

double Decider::rows_of(const Term& term) const {
  double rows = 1;
  for (const std::uint32_t decision : term.scope) rows *= decisions_[decision].size();
  return rows;
}

std::vector<double> Decider::evaluate(const Term& term, std::initializer_list<const Values*> plans) const {
  Values rows;
  for (const Values* plan : plans) {
    for (const std::uint32_t decision : term.scope) rows.push_back((*plan)[decision]);
  }
  return term.evaluate(plans.size(), rows, decisions_, workers_);
}

void Decider::offer(const Values& plan) {
  double score = 0;
  for (const Term& term : terms_) score += sum_of(evaluate(term, {&plan}));
  if (scores_.offer(score)) plan_ = plan;
}

/// What it would gain to change one decision of a plan, and below which a gain is mere rounding.
std::pair<double, double> Decider::gain_of(Option option, Values& plan, Work& work) const {
  double gain = 0;
  double magnitude = 0;
  for (const std::uint32_t term : terms_of_[option.decision]) {
    charge(terms_[term], work);
    const double before = sum_of(evaluate(terms_[term], {&plan}));
    std::swap(plan[option.decision], option.value);
    const double after = sum_of(evaluate(terms_[term], {&plan}));
    std::swap(plan[option.decision], option.value);
    if (before == after) continue;
    gain += after - before;
    if (std::isfinite(after - before)) magnitude += std::abs(before) + std::abs(after);
  }
  return {gain, magnitude * rounding_of_utilities};
}

/// Changes one decision at a time, for as long as that gains.
void Decider::climb(Work& work) {
  if (failures_ >= options_.size()) return;
  Values plan = plan_;
  try {
    for (; failures_ < options_.size(); next_option_ = (next_option_ + 1) % options_.size()) {
      const Option option = options_[next_option_];
      const auto [gain, rounding] = gain_of(option, plan, work);
      failures_ = gain > rounding ? 0 : failures_ + 1;
      if (failures_ == 0) plan[option.decision] = option.value;
    }
  } catch (...) {
    offer(plan);
    throw;
  }
  offer(plan);
}

void Decider::drop_useless() {
  Work work(Work::unlimited, budget_);
  for (bool has_dropped = true; std::exchange(has_dropped, false);) {
    for (std::uint32_t decision = 0; decision < decisions_.size(); ++decision) {
      if (decisions_[decision].is_choice || plan_[decision] == 0) continue;
      const auto [gain, rounding] = gain_of({decision, 0}, plan_, work);
      if (gain < -rounding) continue;
      plan_[decision] = 0;
      has_dropped = true;
    }
  }
}

/// Over the plans between `low` and `high`.
double Decider::upper_of(const Term& term, const Values& low, const Values& high, Work& work) const {
  const auto is_open = [&](std::uint32_t decision) { return low[decision] < high[decision]; };
  if (!term.is_monotone && std::ranges::any_of(term.scope, is_open)) {
    work.spend(term.scope.size());
    return greatest_conceivable(term);
  }
  charge(term, work);
  const std::vector<double> extremes = evaluate(term, {&low, &high});
  const std::size_t count = term.utilities.size();
  double upper = 0;
  for (std::size_t answer = 0; answer < count; ++answer)
    upper += std::max(extremes[answer], extremes[count + answer]);
  return upper;
}

double Decider::Corner::upper() const {
  double sum = utility;
  for (const double gain : gains) sum += std::max(gain, 0.0);
  return sum;
}

Decider::Corner Decider::weigh_corner(const Values& corner, const Values& opposite, Work& work) const {
  Corner result{0, std::vector<double>(decisions_.size())};
  for (const Term& term : terms_) {
    if (!term.is_submodular) continue;
    // The first row is the corner, and each other changes one decision.
    Values open;
    Values rows;
    for (const std::uint32_t decision : term.scope) {
      rows.push_back(corner[decision]);
      if (corner[decision] != opposite[decision]) open.push_back(decision);
    }
    for (const std::uint32_t changed : open) {
      for (const std::uint32_t decision : term.scope)
        rows.push_back((decision == changed ? opposite : corner)[decision]);
    }
    charge(term, work, open.size());
    const std::vector<double> utilities = term.evaluate(1 + open.size(), rows, decisions_, workers_);
    const auto of_row = [&, width = term.utilities.size()](std::size_t row) {
      return sum_of(std::span(utilities).subspan(row * width, width));
    };
    const double before = of_row(0);
    result.utility += before;
    for (std::size_t row = 0; row < open.size(); ++row) result.gains[open[row]] += of_row(row + 1) - before;
  }
  return result;
}

BranchAndBound::Split Decider::explore(std::span<const BranchAndBound::Condition> conditions, Work& work) {
  // The values of a decision are ruled out in their order, so those that are left make a range.
  Values low(decisions_.size());
  Values high;
  for (const Decision& decision : decisions_) high.push_back(decision.size() - 1);
  for (const auto [subject, holds] : conditions) {
    const auto [decision, value] = options_[subject];
    low[decision] = std::max(low[decision], holds ? value : value + 1);
    if (holds) high[decision] = value;
  }
  double of_others = 0;
  double of_submodular = 0;
  for (const Term& term : terms_)
    (term.is_submodular ? of_submodular : of_others) += upper_of(term, low, high, work);
  const Corner least = weigh_corner(low, high, work);
  const Corner most = weigh_corner(high, low, work);
  BranchAndBound::Split split{of_others + std::min({of_submodular, least.upper(), most.upper()}), {}};

  // A decision that gains nothing even alone is left, and one that gains even beside all the others is taken.
  // If there is none, the search splits on the one that is most in doubt.
  std::optional<std::uint32_t> next;
  double greatest_doubt = -1;
  for (std::uint32_t position = 0; position < options_.size(); ++position) {
    const auto [decision, value] = options_[position];
    if (low[decision] == high[decision] || value != low[decision]) continue;
    const double doubt = std::min(least.gains[decision], most.gains[decision]);
    if (is_submodular_[decision] && doubt <= 0) {
      split.steps.push_back({{position, least.gains[decision] <= 0}, -infinity});
    } else if (const double key = is_submodular_[decision] ? doubt : infinity; key > greatest_doubt) {
      next = position;
      greatest_doubt = key;
    }
  }
  if (!split.steps.empty()) return split;
  if (next) {
    split.steps.push_back({{*next, plan_[options_[*next].decision] == options_[*next].value}});
  } else if (scores_.offer(split.upper)) {
    plan_ = low;
  }
  return split;
}

bool Decider::search(Work& work) {
  climb(work);
  scores_.run([&](auto conditions) { return explore(conditions, work); });
  return true;
}

/// By row, the last decision fastest.
std::vector<double> Decider::tabulate(const Term& term) const {
  const auto row_count = static_cast<std::size_t>(rows_of(term));
  const std::size_t width = term.utilities.size();
  std::vector<double> table;
  Values row(term.scope.size());
  while (table.size() < row_count) {
    budget_.check();
    const std::size_t count =
        std::min(row_count - table.size(),
                 1 + steps_in_batch / (term.circuit.value_count() + 16 * (width + row.size())));
    Values rows;
    for (std::size_t index = 0; index < count; ++index) {
      rows.insert(rows.end(), row.begin(), row.end());
      for (std::size_t column = row.size();
           column-- > 0 && ++row[column] == decisions_[term.scope[column]].size();)
        row[column] = 0;
    }
    const std::vector<double> utilities = term.evaluate(count, rows, decisions_, workers_);
    for (std::size_t index = 0; index < count; ++index)
      table.push_back(sum_of(std::span(utilities).subspan(index * width, width)));
  }
  return table;
}

elimination::Network Decider::make_network() const {
  elimination::Network network;
  for (std::uint32_t decision = 0; decision < decisions_.size(); ++decision) {
    network.variables.push_back({.size = decisions_[decision].size(), .is_maximised = true});
    network.factors.push_back({{}, decision, {}, 0});
    for (std::uint32_t value = 0; value < decisions_[decision].size(); ++value)
      network.factors.back().entries.push_back({0, value, Number::one()});
  }
  double range = 0;
  for (const Term& term : terms_) {
    for (const double utility : term.utilities) range += term.scope.empty() ? 0 : std::abs(utility);
  }
  for (const Term& term : terms_) {
    const std::vector<double> table = tabulate(term);
    const double greatest = std::ranges::max(table);
    network.factors.push_back({term.scope, elimination::no_variable, {}, 1});
    for (std::uint32_t row = 0; row < table.size(); ++row) {
      if (table[row] == -infinity) continue;
      const double exponent = range > 0 ? (table[row] - greatest) / range * range_of_exponents : 0;
      network.factors.back().entries.push_back({row, 0, Number(std::exp(exponent))});
    }
  }
  return network;
}

bool Decider::eliminate(Work& work) {
  if (!elimination_) {
    const double bytes = row_count_ * sizeof(elimination::Network::Entry);
    if (tabulating_work_ > static_cast<double>(work.left()) || row_count_ > 0x1p31 ||
        bytes > static_cast<double>(budget_.memory_limit()) * memory_for_rows)
      return false;
    elimination_.emplace(make_network());
  }
  if (!elimination_->advance(work)) return false;
  Values plan(decisions_.size());
  const auto record = [&](std::size_t /*world*/, const auto& factor, const auto& entry) {
    if (factor.child != elimination::no_variable) plan[factor.child] = entry.value;
  };
  elimination_->trace_back(1, nullptr, record, budget_, workers_);
  offer(plan);
  return true;
}

}  // namespace maybelog::count::worlds
