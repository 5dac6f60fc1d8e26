// The most probable joint values of the answers, an independent part at a time.
//
// Elimination sums out all other variables first, and then maximises over the answers. Where that is too
// wide, or there is a cycle, a search fixes answers and counts: values cannot be likelier than any subset of
// them.
#include <algorithm>
#include <cmath>
#include <map>

#include "count/schedule/solve.hpp"
#include "count/worlds/branch_and_bound.hpp"
#include "count/worlds/forms.hpp"
#include "count/worlds/worlds.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace worlds {
namespace {

using elimination::Event;
using elimination::Network;
using elimination::VariableId;

/// What a step of the search is charged for each literal. A count does not tell its work, and this is a small
/// one's.
constexpr std::uint64_t work_of_counting = 500;
/// 1 minus a counted probability is off by less than this.
constexpr double rounding_of_counts = 1e-12;

/// Marks the variables that the roots name as maximised. If the roots do not tell all the values of one
/// apart, they move to a coarser variable, in which the others are one value.
void maximise_roots(Network& network) {
  std::map<VariableId, std::vector<Event*>> roots_on;
  for (Event& root : network.roots) {
    if (root.variable != elimination::no_variable) roots_on[root.variable].push_back(&root);
  }
  for (const auto& [variable, roots] : roots_on) {
    std::vector<std::uint32_t> coarse(network.variables[variable].size);
    std::uint32_t size = 1;
    for (const Event* root : roots) {
      if (coarse[root->value] == 0) coarse[root->value] = size++;
    }
    if (size >= coarse.size()) {
      network.variables[variable].is_maximised = true;
      continue;
    }
    Network::Factor factor{
        {variable}, static_cast<VariableId>(network.variables.size()), {}, network.factors.back().depth + 1};
    for (std::uint32_t value = 0; value < coarse.size(); ++value)
      factor.entries.push_back({value, coarse[value], Number::one()});
    for (Event* root : roots) *root = {factor.child, coarse[root->value], root->is_negated};
    network.variables.push_back({.size = size, .is_maximised = true});
    network.factors.push_back(std::move(factor));
  }
}

class ValueFinder {
 public:
  ValueFinder(const Part& part, Budget& budget, Workers& workers)
      : part_(part), budget_(budget), workers_(workers) {
    if (has_cycle(part.piece.lineage)) return;
    Work work(Work::unlimited, budget);
    Network network = elimination::recover_network(part.piece, work);
    maximise_roots(network);
    events_ = network.roots;
    values_.resize(network.variables.size());
    elimination_.emplace(std::move(network));
  }

  bool advance(double allowance) {
    const double allowed = allowance * size_of(part_.piece);
    is_solved_ = (elimination_ && within(allowed * Elimination::share, budget_,
                                         [&](Work& work) { return eliminate(work); })) ||
                 within(allowed, budget_, [&](Work& work) {
                   scores_.run([&](auto conditions) { return explore(conditions, work); });
                   return true;
                 });
    if (is_solved_) elimination_.reset();
    return is_solved_;
  }

  double score() const { return scores_.best(); }
  double upper() const { return is_solved_ ? score() : scores_.upper(); }
  /// By root.
  const std::vector<bool>& holds() const { return holds_; }

 private:
  bool eliminate(Work& work) {
    if (!elimination_->advance(work)) return false;
    const auto record = [&](std::size_t /*world*/, const Network::Factor& factor,
                            const Network::Entry& entry) {
      if (factor.child != elimination::no_variable) values_[factor.child] = entry.value;
    };
    if (scores_.offer(log_of(elimination_->trace_back(1, nullptr, record, budget_, workers_)))) {
      holds_.clear();
      for (const Event event : events_)
        holds_.push_back((event.variable == elimination::no_variable ||
                          values_[event.variable] == event.value) != event.is_negated);
    }
    return true;
  }

  /// The probability that all these hold, however small it is.
  Number weigh(std::span<const Literal> literals) const {
    Piece piece = slice(part_.piece, {}, literals, AtomOrder::source);
    piece.roots = {std::exchange(piece.given, Literal::always())};
    Outcome outcome;
    solve(std::move(piece), 0, {Aim::recorded, {}, {&outcome, 1}, budget_, workers_});
    return outcome.finding.joint.yes;
  }

  BranchAndBound::Split explore(std::span<const BranchAndBound::Condition> conditions, Work& work) {
    const Piece& piece = part_.piece;
    work.spend(work_of_counting * piece.size());
    std::vector<Literal> given(part_.evidence().begin(), part_.evidence().end());
    std::vector<std::optional<bool>> fixed(piece.roots.size());
    for (const auto [root, holds] : conditions) {
      given.push_back(negated_if(!holds, piece.roots[root]));
      fixed[root] = holds;
    }
    const double weight = log_of(weigh(given));
    if (!scores_.beats_best(weight)) return {};
    if (conditions.size() == fixed.size()) {
      scores_.offer(weight);
      holds_.assign(fixed.size(), false);
      for (const auto [root, holds] : conditions) holds_[root] = holds;
      return {};
    }

    std::vector<std::uint32_t> open;
    std::vector<Literal> asked;
    for (std::uint32_t root = 0; root < fixed.size(); ++root) {
      if (fixed[root]) continue;
      open.push_back(root);
      asked.push_back(piece.roots[root]);
    }
    const Result counted = count({piece.lineage, asked, given}, {}, budget_, workers_);
    if (counted.stopped != Stop::none) throw Stopped(counted.stopped);
    return split_by(open, counted.probabilities, weight);
  }

  /// The steps are the surest values, for as long as their doubts add up to less than a half. Then they are
  /// sure to be possible together.
  static BranchAndBound::Split split_by(std::span<const std::uint32_t> roots,
                                        std::span<const Probability> probabilities, double weight) {
    std::vector<std::tuple<double, std::uint32_t, bool>> doubts;
    for (std::size_t index = 0; index < roots.size(); ++index) {
      const double yes = probabilities[index].value;
      doubts.emplace_back(std::min(yes, 1 - yes), roots[index], yes > 0.5);
    }
    std::ranges::sort(doubts);
    BranchAndBound::Split split{weight + std::log(1 - std::get<0>(doubts.back()) + rounding_of_counts), {}};
    double total = 0;
    for (const auto& [doubt, root, holds] : doubts) {
      total += doubt;
      if (total >= 0.5 && !split.steps.empty()) break;
      split.steps.push_back({{root, holds}, weight + std::log(doubt + rounding_of_counts)});
    }
    return split;
  }

  const Part& part_;
  Budget& budget_;
  Workers& workers_;
  BranchAndBound scores_{0};
  std::vector<bool> holds_;
  bool is_solved_ = false;

  std::optional<Elimination> elimination_;
  std::vector<Event> events_;          ///< By root
  std::vector<std::uint32_t> values_;  ///< By variable
};

}  // namespace
}  // namespace worlds

Optimum most_probable_values(const Question& question, Budget& budget, Workers& workers) {
  using namespace worlds;
  const std::vector<Part> parts = split(question, budget);
  std::vector<std::unique_ptr<ValueFinder>> finders(parts.size());
  Optimum optimum;
  optimum.stopped = take_turns(parts.size(), [&](std::size_t part, double allowance) {
    if (!finders[part]) finders[part] = std::make_unique<ValueFinder>(parts[part], budget, workers);
    if (!finders[part]->advance(allowance)) return false;
    if (finders[part]->score() == -infinity) blame(question, budget, workers);
    return true;
  });
  optimum.holds.resize(question.answers.size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (!finders[part] || finders[part]->score() == -infinity) throw Stopped(optimum.stopped);
    optimum.score += finders[part]->score();
    optimum.upper += finders[part]->upper();
    for (std::size_t root = 0; root < parts[part].answers.size(); ++root)
      optimum.holds[parts[part].answers[root]] = finders[part]->holds()[root];
  }
  return optimum;
}

}  // namespace maybelog::count
