// The lower bound evaluates the formula as if nothing were shared, but rations each node that has several
// users. If one needs it along with an independent event, the later ones see it with its probability given
// that this use failed, as if independent of that use. That is the worse of the two cases for them, so the
// formula only loses.
#include "count/approximate/relaxation.hpp"

#include <algorithm>

namespace maybelog::count::approximate {
namespace {

/// Keeps an open input from looking decided.
constexpr double almost_one = 1 - 0x1p-53;
/// Keeps a term that is taken for certain from hiding the influence of all the others.
constexpr double damping = 1 - 1e-6;

}  // namespace

Relaxation::Relaxation(const Formula& formula, Work& work)
    : formula_(formula),
      work_(work),
      proofs_(formula, work),
      upper_bound_(formula, work),
      yes_(formula.input_count()),
      no_(formula.input_count()),
      upper_(formula.node_count()),
      lower_(formula.node_count()),
      best_terms_(formula.node_count()),
      stakes_(formula.term_count()) {}

Bracket Relaxation::bracket(std::span<const Decision> decisions) {
  work_.spend(formula_.size / 2 + decisions.size());
  condition(decisions);
  proofs_.find(yes_);
  const Node root = formula_.roots.front();
  if (const double likelihood = proofs_.likelihoods()[root]; likelihood == 0 || likelihood == 1) {
    return {likelihood, likelihood};
  }
  upper_bound_.evaluate(upper_, proofs_.likelihoods());
  work_.spend(formula_.size / 2);
  bound_below();
  const Node input = choose_input();
  return {lower_[root], upper_[root], input, yes_[input], no_[input]};
}

void Relaxation::condition(std::span<const Decision> decisions) {
  statuses_.assign(formula_.input_count(), Status::open);
  for (const Decision decision : decisions)
    statuses_[decision.input] = decision.holds ? Status::holds : Status::fails;
  for (const Formula::Variable& variable : formula_.variables) condition(variable);
}

// Alternatives exclude each other. Above, each becomes a coin with its probability given that the earlier
// ones fail, which holds whenever it would. Below, only the likeliest is kept.
void Relaxation::condition(const Formula::Variable& variable) {
  const bool is_decided = std::find(&statuses_[variable.first], statuses_.data() + variable.end,
                                    Status::holds) != statuses_.data() + variable.end;
  const auto mass_of = [&](Node input) {
    const Status possible = is_decided ? Status::holds : Status::open;
    return statuses_[input] == possible ? formula_.probabilities[input] : 0;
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

void Relaxation::bound_below() {
  for (Node gate = formula_.input_count(); gate < formula_.node_count(); ++gate) {
    lower_[gate] = proofs_.likelihoods()[gate] == 1 ? 1 : 0;
  }
  unused_ = lower_;
  shares_.clear();
  for (const Term term : proofs_.schedule()) {
    const Node head = formula_.heads[term];
    for (const Node factor : formula_.factors(term)) shares_.push_back(unused_[factor]);
    if (formula_.is_negation[head] != 0) continue;
    double product = 1;
    for (const Node factor : formula_.factors(term)) {
      const double share = unused_[factor];
      const double held_in_vain = share * (1 - product);
      if (share < 1) unused_[factor] = held_in_vain / (held_in_vain + (1 - share));
      product *= share;
    }
    unused_[head] = std::min(almost_one, either_of(unused_[head], product));
    lower_[head] = either_of(lower_[head], product);
  }
}

// An input's variance times the root's derivative by it, as if nothing were shared.
void Relaxation::score_influence(std::span<const double> values) {
  const auto value_of = [&](Term term) {
    double product = damping;
    for (const Node factor : formula_.factors(term)) product *= values[factor];
    return product;
  };
  const std::span<const Term> schedule = proofs_.schedule();
  misses_.assign(formula_.node_count(), 1);
  for (const Term term : schedule) misses_[formula_.heads[term]] *= 1 - value_of(term);
  slopes_.assign(formula_.node_count(), 0);
  slopes_[formula_.roots.front()] = 1;
  for (auto term = schedule.rbegin(); term != schedule.rend(); ++term) {
    const Node head = formula_.heads[*term];
    const double value = value_of(*term);
    const double stake = stakes_[*term] = slopes_[head] * misses_[head] / (1 - value) * value;
    if (stake == 0) continue;
    for (const Node factor : formula_.factors(*term)) slopes_[factor] += stake / values[factor];
  }
  for (Node input = 0; input < formula_.input_count(); ++input) {
    scores_[input] += slopes_[input] * yes_[input] * no_[input];
  }
}

// What rationing costs the lower bound, which is regained once the rationed node is known to hold. A gate
// passes its loss down its best proof. This finds the nearly certain inputs that everything rests on.
void Relaxation::score_losses() {
  const std::span<const Term> schedule = proofs_.schedule();
  for (auto term = schedule.rbegin(); term != schedule.rend(); ++term)
    best_terms_[formula_.heads[*term]] = *term;
  losses_.assign(formula_.node_count(), 0);
  const double* shares = shares_.data() + shares_.size();
  for (auto term = schedule.rbegin(); term != schedule.rend(); ++term) {
    const std::span<const Node> factors = formula_.factors(*term);
    shares -= factors.size();
    Node heir = 0;
    for (std::size_t index = 0; index < factors.size(); ++index) {
      const Node factor = factors[index];
      if (shares[index] < lower_[factor])
        losses_[factor] += stakes_[*term] * (1 - shares[index] / lower_[factor]);
      if (proofs_.likelihoods()[factor] < 1) heir = std::max(heir, factor);
    }
    const Node head = formula_.heads[*term];
    if (best_terms_[head] == *term) losses_[heir] += losses_[head];
  }
  for (Node input = 0; input < formula_.input_count(); ++input) scores_[input] += losses_[input];
}

Formula::Node Relaxation::choose_input() {
  scores_.assign(formula_.input_count(), 0);
  score_influence(upper_);
  score_influence(lower_);
  score_losses();
  for (Node input = 0; input < formula_.input_count(); ++input) {
    if (yes_[input] == 0 || no_[input] == 0) scores_[input] = -1;
  }
  return static_cast<Node>(std::ranges::max_element(scores_) - scores_.begin());
}

}  // namespace maybelog::count::approximate
