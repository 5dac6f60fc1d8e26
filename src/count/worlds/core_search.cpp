#include "count/worlds/core_search.hpp"

#include <algorithm>

#include "count/worlds/tosses.hpp"

namespace maybelog::count::worlds {
namespace {

// Over the worlds that have only free outcomes, a literal is possible, and may also be certain.
constexpr Evaluator::Bits possible = 1;
constexpr Evaluator::Bits certain = 2;

constexpr Evaluator::Bits opposite(Evaluator::Bits bits) {
  return ((bits & certain) != 0 ? 0 : possible) | ((bits & possible) != 0 ? 0 : certain);
}

}  // namespace

CoreSearch::CoreSearch(const Part& part)
    : part_(part),
      values_(part.piece.lineage, {&part.piece.given, 1}),
      supports_(part.piece.lineage.atom_count()),
      reason_of_(2 * node_limit(part.piece.lineage)),
      watchers_(reason_of_.size()) {
  const auto add = [&](Literal literal, Number weight) {
    outcomes_.add_edge(static_cast<Outcome>(literals_.size()));
    literals_.push_back(literal);
    tosses_.push_back(static_cast<std::uint32_t>(outcomes_.size()));
    costs_.push_back(-log_of(weight));
  };
  while (of_coin_.size() < part.piece.chances.size()) {
    const Piece::Choice toss = toss_of(part.piece, id_at<CoinId>(of_coin_.size()));
    add(!Literal(toss.first), toss.rest);
    for (std::uint32_t offset = 0; offset < toss.size; ++offset) {
      const auto coin = id_at<CoinId>(of_coin_.size());
      of_coin_.push_back(static_cast<Outcome>(literals_.size()));
      add(Literal(coin), part.piece.chance(coin).yes);
    }
    outcomes_.end_vertex();
  }
  core_of_.resize(costs_.size());
}

void CoreSearch::run(Work& work) {
  scores_.run(
      [&](std::span<const BranchAndBound::Condition> conditions) { return explore(conditions, work); });
}

BranchAndBound::Split CoreSearch::explore(std::span<const BranchAndBound::Condition> conditions, Work& work) {
  work.spend(20 + costs_.size() + conditions.size());
  BranchAndBound::Split split{-restrict_to(conditions), {}};
  while (scores_.beats_best(split.upper) && !may_hold(work)) {
    for (const Literal observed : part_.evidence()) {
      if (values_[observed] != 0) continue;
      split.upper -= ascend(observed, work);
      if (split.upper == -infinity) break;
    }
  }
  if (!scores_.beats_best(split.upper)) return {};
  if (freed_.empty()) {
    scores_.offer(split.upper);
    best_.clear();
    for (Outcome outcome = 0; outcome < literals_.size(); ++outcome) {
      if (is_free_[outcome]) best_.push_back(literals_[outcome]);
    }
    return {};
  }
  drop_needless(work);
  std::vector<bool> has_step(outcomes_.size());
  for (const Outcome outcome : freed_) {
    if (!is_free_[outcome] || has_step[tosses_[outcome]]) continue;
    has_step[tosses_[outcome]] = true;
    split.steps.push_back({{outcome, true}});
  }
  return split;
}

/// Frees the cheapest outcome that is left to each toss, and returns their cost.
double CoreSearch::restrict_to(std::span<const BranchAndBound::Condition> conditions) {
  unpaid_ = costs_;
  for (const auto [subject, holds] : conditions) {
    for (const Outcome outcome : outcomes_.targets(tosses_[subject])) {
      if ((outcome == subject) != holds) unpaid_[outcome] = infinity;
    }
  }
  is_free_.assign(costs_.size(), false);
  freed_.clear();
  double total = 0;
  for (std::uint32_t toss = 0; toss < outcomes_.size(); ++toss) {
    const Outcome cheapest =
        std::ranges::min(outcomes_.targets(toss), {}, [&](Outcome outcome) { return unpaid_[outcome]; });
    const double least = unpaid_[cheapest];
    if (least == infinity) return infinity;
    for (const Outcome outcome : outcomes_.targets(toss)) unpaid_[outcome] -= least;
    total += least;
    is_free_[cheapest] = true;
  }
  return total;
}

bool CoreSearch::may_hold(Work& work) {
  work.spend(10 + (values_.size() + costs_.size()) / 2);
  for (std::uint32_t toss = 0; toss < outcomes_.size(); ++toss) {
    const std::span<const Outcome> outcomes = outcomes_.targets(toss);
    const auto free_count =
        std::ranges::count_if(outcomes, [&](Outcome outcome) { return is_free_[outcome]; });
    for (const Outcome outcome : outcomes.subspan(1)) {
      const Evaluator::Bits bits = !is_free_[outcome] ? 0 : possible | (free_count == 1 ? certain : 0);
      values_.set(literals_[outcome], bits, opposite(bits));
    }
  }
  values_.run(opposite, [&](AtomId head, Derivation body, Evaluator::Bits gained) {
    if ((gained & certain) != 0) supports_[index_of(head)] = body;
  });
  return values_[part_.piece.given] != 0;
}

/// Pays for a core of a literal that is impossible, and returns how much: infinity if no member can be had.
///
/// All members are paid for at one rate. While the reason has no negation, it is mended as each becomes free,
/// and the paying goes on. On a network, that is Dijkstra's algorithm.
double CoreSearch::ascend(Literal observed, Work& work) {
  reason_ = {.goal = observed, .number = reason_.number + 1};
  add_to_reason(observed);
  while (close_reason(work)) {
    if (reason_.dues.empty()) return infinity;
    const auto [due, outcome] = reason_.dues.top();
    reason_.dues.pop();
    reason_.paid = due;
    unpaid_[outcome] = 0;
    if (is_free_[outcome]) break;
    make_free(outcome);
    reason_.lost.push_back(literals_[outcome]);
  }
  for (; !reason_.dues.empty(); reason_.dues.pop()) {
    const auto [due, outcome] = reason_.dues.top();
    unpaid_[outcome] = due - reason_.paid;
    if (unpaid_[outcome] == 0 && !is_free_[outcome]) make_free(outcome);
  }
  return reason_.paid;
}

/// An atom is impossible because a literal of each derivation is, and its negation because of one derivation.
/// Follows that down to the coins. False if it cannot be done without a new evaluation.
bool CoreSearch::close_reason(Work& work) {
  const Lineage& lineage = part_.piece.lineage;
  while (!reason_.lost.empty() || !reason_.pending.empty()) {
    work.spend(3);
    const bool is_lost = !reason_.lost.empty();
    std::vector<Literal>& stack = is_lost ? reason_.lost : reason_.pending;
    const Literal literal = stack.back();
    stack.pop_back();
    if (is_lost) {
      // The other derivations of an atom would leave needless members in the core.
      if (reason_.has_negation || literal == reason_.goal ||
          !(literal.is_coin() || is_conjunction(lineage, literal)))
        return false;
      values_.set(literal, possible, values_[!literal]);
      for (const auto& [head, body] : std::exchange(watchers_[literal.code()], {})) watch(head, body);
    } else if (literal.is_coin()) {
      add_to_core(literal);
    } else if (literal.is_negated()) {
      for (const Literal input : supports_[index_of(literal.atom())]) {
        if (values_[!input] != 0) return false;
        add_to_reason(!input);
      }
    } else {
      for (const Derivation body : lineage.derivations(literal.atom())) watch(literal.atom(), body);
      work.spend(lineage.literals_of(literal.atom()).size());
    }
  }
  return true;
}

/// Picks the literal that keeps a derivation from holding. The core stays small if the reason has it already,
/// or else if it is near the coins.
void CoreSearch::watch(AtomId head, Derivation body) {
  const Literal blocker = std::ranges::min(body, {}, [&](Literal literal) {
    return std::tuple(values_[literal] != 0, reason_of_[literal.code()] != reason_.number,
                      values_.level(literal));
  });
  if (values_[blocker] != 0) return reason_.lost.push_back(Literal(head));
  add_to_reason(blocker);
  watchers_[blocker.code()].emplace_back(head, body);
}

void CoreSearch::add_to_reason(Literal literal) {
  if (std::exchange(reason_of_[literal.code()], reason_.number) == reason_.number) return;
  watchers_[literal.code()].clear();
  reason_.pending.push_back(literal);
  reason_.has_negation |= literal.is_negated();
}

/// Adds the outcomes that would make the literal of a coin hold.
void CoreSearch::add_to_core(Literal literal) {
  const Outcome own = of_coin_[index_of(literal.coin())];
  for (const Outcome outcome : literal.is_negated() ? outcomes_.targets(tosses_[own]) : std::span(&own, 1)) {
    if ((outcome == own) == literal.is_negated() || unpaid_[outcome] == infinity) continue;
    if (std::exchange(core_of_[outcome], reason_.number) != reason_.number || is_free_[outcome])
      reason_.dues.emplace(reason_.paid + unpaid_[outcome], outcome);
  }
}

void CoreSearch::make_free(Outcome outcome) {
  is_free_[outcome] = true;
  freed_.push_back(outcome);
}

/// Takes back the freed outcomes that the evidence can do without, the latest first. Most can go, so it tries
/// runs that grow with each success.
void CoreSearch::drop_needless(Work& work) {
  std::span<const Outcome> rest = freed_;
  for (std::size_t length = 1; !rest.empty();) {
    const std::span<const Outcome> tried = rest.last(std::min(length, rest.size()));
    for (const Outcome outcome : tried) is_free_[outcome] = false;
    const bool is_needless = may_hold(work);
    for (const Outcome outcome : tried) is_free_[outcome] = !is_needless;
    if (is_needless || tried.size() == 1) rest = rest.first(rest.size() - tried.size());
    length = is_needless ? 2 * tried.size() : (tried.size() + 1) / 2;
  }
}

}  // namespace maybelog::count::worlds
