#include "count/approximate/relaxation.hpp"

#include <algorithm>
#include <cassert>

namespace maybelog::count::approximate {
namespace {

/// Keeps an open input from looking decided.
constexpr double almost_one = 1 - 0x1p-53;
/// Keeps a term that is taken for certain from hiding the influence of all the others.
constexpr double damping = 1 - 1e-6;

}  // namespace

Relaxation::Relaxation(const Nnf& nnf, Work& work)
    : nnf_(nnf),
      work_(work),
      proofs_(nnf, work),
      upper_bound_(nnf, work),
      yes_(nnf.input_count()),
      no_(nnf.input_count()),
      upper_(nnf.node_count()),
      lower_(nnf.node_count()),
      best_terms_(nnf.node_count()),
      contributions_(nnf.term_count()) {}

Bracket Relaxation::bracket(std::span<const Decision> decisions) {
  work_.spend(nnf_.size / 2 + decisions.size());
  condition(decisions);
  proofs_.find(yes_);
  const Node root = nnf_.roots.front();
  if (const double likelihood = proofs_.likelihoods()[root]; likelihood == 0 || likelihood == 1) {
    return {likelihood, likelihood};
  }
  upper_bound_.evaluate(upper_, proofs_.likelihoods());
  work_.spend(nnf_.size / 2);
  bound_below();
  const Node input = choose_input();
  assert(yes_[input] > 0 && no_[input] > 0);
  return {lower_[root], upper_[root], input, yes_[input], no_[input]};
}

void Relaxation::condition(std::span<const Decision> decisions) {
  statuses_.assign(nnf_.input_count(), Status::open);
  for (const Decision decision : decisions)
    statuses_[decision.input] = decision.holds ? Status::holds : Status::fails;
  for (const Nnf::Variable& variable : nnf_.variables) condition(variable);
}

// Both bounds need independent inputs, but those of a variable exclude each other. Think of tossing a coin
// for each in turn, with its probability given that the earlier ones fail, and taking the first heads. An
// input implies its coin, so the coins serve the upper bound. The lower bound keeps just the likeliest input.
void Relaxation::condition(const Nnf::Variable& variable) {
  const bool is_decided = std::find(&statuses_[variable.first], statuses_.data() + variable.end,
                                    Status::holds) != statuses_.data() + variable.end;
  const auto mass_of = [&](Node input) {
    const Status possible = is_decided ? Status::holds : Status::open;
    return statuses_[input] == possible ? nnf_.probabilities[input] : 0;
  };
  double total = is_decided ? 0 : variable.rest;
  for (Node input = variable.end; input-- > variable.first;) {
    no_[input] = total;
    total += mass_of(input);
    upper_[input] = mass_of(input) > 0 ? mass_of(input) / total : 0;
  }
  double earlier = 0;
  Node likeliest = variable.first;
  for (Node input = variable.first; input < variable.end; ++input) {
    no_[input] = (no_[input] + earlier) / total;
    yes_[input] = std::min(mass_of(input) / total, no_[input] > 0 ? almost_one : 1);
    earlier += mass_of(input);
    lower_[input] = 0;
    if (yes_[input] > 0) likeliest = input;
  }
  lower_[likeliest] = yes_[likeliest];
}

// Dissociation: each use of a shared node gets an independent copy, which is less likely than the node.
//
// The invariant is that each node has a residual: an event that implies the node, and is independent of all
// other residuals. A term conjoins its factors' residuals one by one. Let `a` be the conjunction so far and
// `x` the next residual. Later uses of that factor get a new residual `y`, which is `x` where `a and x`
// fails, and elsewhere a fresh coin of probability P(x | not (a and x)). Then `y` implies `x`, and is
// independent of `a and x`. The whole term then joins its head's residual. Terms left out of the schedule
// only lower the bound.
void Relaxation::bound_below() {
  for (Node gate = nnf_.input_count(); gate < nnf_.node_count(); ++gate) {
    lower_[gate] = proofs_.likelihoods()[gate] == 1 ? 1 : 0;
  }
  residuals_ = lower_;
  copies_.clear();
  for (const Term term : proofs_.schedule()) {
    const Node head = nnf_.heads[term];
    for (const Node factor : nnf_.factors(term)) copies_.push_back(residuals_[factor]);
    if (nnf_.is_negation[head] != 0) continue;
    double product = 1;
    for (const Node factor : nnf_.factors(term)) {
      const double copy = residuals_[factor];
      const double holds_alone = copy * (1 - product);
      if (copy < 1) residuals_[factor] = holds_alone / (holds_alone + (1 - copy));
      product *= copy;
    }
    residuals_[head] = std::min(almost_one, either_of(residuals_[head], product));
    lower_[head] = either_of(lower_[head], product);
  }
}

// The scores only choose where to split: the bounds hold whatever they are.
// This one is an input's variance times the root's derivative by it, as if nothing were shared.
void Relaxation::score_influence(std::span<const double> values) {
  const auto value_of = [&](Term term) {
    double product = damping;
    for (const Node factor : nnf_.factors(term)) product *= values[factor];
    return product;
  };
  const std::span<const Term> schedule = proofs_.schedule();
  misses_.assign(nnf_.node_count(), 1);
  for (const Term term : schedule) misses_[nnf_.heads[term]] *= 1 - value_of(term);
  derivatives_.assign(nnf_.node_count(), 0);
  derivatives_[nnf_.roots.front()] = 1;
  for (auto term = schedule.rbegin(); term != schedule.rend(); ++term) {
    const Node head = nnf_.heads[*term];
    const double value = value_of(*term);
    const double contribution = contributions_[*term] =
        derivatives_[head] * misses_[head] / (1 - value) * value;
    if (contribution == 0) continue;
    for (const Node factor : nnf_.factors(*term)) derivatives_[factor] += contribution / values[factor];
  }
  for (Node input = 0; input < nnf_.input_count(); ++input) {
    scores_[input] += derivatives_[input] * yes_[input] * no_[input];
  }
}

// What dissociation costs the lower bound, which is regained once the shared node is known to hold. A gate
// passes its loss down its best proof. This finds the nearly certain inputs that everything rests on.
void Relaxation::score_losses() {
  const std::span<const Term> schedule = proofs_.schedule();
  for (auto term = schedule.rbegin(); term != schedule.rend(); ++term) best_terms_[nnf_.heads[*term]] = *term;
  losses_.assign(nnf_.node_count(), 0);
  const double* copies = copies_.data() + copies_.size();
  for (auto term = schedule.rbegin(); term != schedule.rend(); ++term) {
    const std::span<const Node> factors = nnf_.factors(*term);
    copies -= factors.size();
    Node last_open = 0;
    for (std::size_t index = 0; index < factors.size(); ++index) {
      const Node factor = factors[index];
      if (copies[index] < lower_[factor])
        losses_[factor] += contributions_[*term] * (1 - copies[index] / lower_[factor]);
      if (proofs_.likelihoods()[factor] < 1) last_open = std::max(last_open, factor);
    }
    const Node head = nnf_.heads[*term];
    if (best_terms_[head] == *term) losses_[last_open] += losses_[head];
  }
  for (Node input = 0; input < nnf_.input_count(); ++input) scores_[input] += losses_[input];
}

Nnf::Node Relaxation::choose_input() {
  scores_.assign(nnf_.input_count(), 0);
  score_influence(upper_);
  score_influence(lower_);
  score_losses();
  for (Node input = 0; input < nnf_.input_count(); ++input) {
    if (yes_[input] == 0 || no_[input] == 0) scores_[input] = -1;
  }
  return static_cast<Node>(std::ranges::max_element(scores_) - scores_.begin());
}

}  // namespace maybelog::count::approximate
