#include "rewrite/magic/sizes.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

#include "store/relation.hpp"

namespace maybelog::rewrite {
namespace {

constexpr double most_rows = 1e15;
/// A smaller rise in an estimate is not passed on, which ends the iteration after a few dozen steps.
constexpr double notable_rise = 1.5;

}  // namespace

// A predicate is taken to be as large as its largest rule makes it: sums would grow round any cycle of
// copies.
Sizes::Sizes(const RuleSet& rules, const Database& database, Budget& budget) {
  for (const Predicate& predicate : rules.predicates) {
    const std::uint32_t arity = predicate.signature.arity;
    Size& size = sizes_.emplace_back(Size{0, std::vector<double>(arity, 1)});
    if (predicate.role != Role::given) continue;
    Relation given(database, predicate);
    size.rows = given.size();
    for (std::uint32_t column = 0; column < arity; ++column)
      size.distinct[column] = given.distribution(column).distinct;
  }
  for (const Rule& rule : rules.set_aside) {
    if (rule.ground.empty()) continue;
    Size& size = sizes_[index_of(rule.head.predicate)];
    size.rows += rule.ground.size();
    std::ranges::fill(size.distinct, size.rows);
  }
  find_anchored(rules);
  const Graph rules_by_use = rules.rules_by_use([](const Rule& /*rule*/) { return true; });
  std::deque<std::uint32_t> queue(rules.rules.size());
  std::iota(queue.rbegin(), queue.rend(), 0);
  std::vector<bool> is_queued(rules.rules.size(), true);
  for (; !queue.empty(); queue.pop_front()) {
    budget.check();
    const Rule& rule = rules.rules[queue.front()];
    is_queued[queue.front()] = false;
    if (!raise_by(rule)) continue;
    for (const std::uint32_t user : rules_by_use.targets(index_of(rule.head.predicate))) {
      if (!is_queued[user]) queue.push_back(user);
      is_queued[user] = true;
    }
  }
}

double Sizes::keys(PredicateId predicate, const Adornment& adornment) const {
  double keys = 1;
  for (std::size_t column = 0; column < adornment.size(); ++column) {
    if (adornment[column] == 'b') keys *= distinct(predicate, column);
  }
  return std::max(1.0, std::min(keys, rows(predicate)));
}

bool Sizes::is_anchored(const Atom& atom) const {
  return atom.is_positive() && (sizes_[index_of(atom.predicate)].is_anchored ||
                                std::ranges::any_of(atom.arguments, &Term::is_constant));
}

void Sizes::find_anchored(const RuleSet& rules) {
  const Graph by_head = rules.rules_by_head();
  const Components strata = strong_components(rules.dependencies());
  const auto has_anchor = [&](std::uint32_t rule) {
    return std::ranges::any_of(rules.rules[rule].body, [&](const Atom& atom) { return is_anchored(atom); });
  };
  for (std::uint32_t stratum = 0; stratum < strata.size(); ++stratum) {
    for (const std::uint32_t predicate : strata.members.targets(stratum)) {
      const auto own = by_head.targets(predicate);
      sizes_[predicate].is_anchored =
          own.empty() ? rules.predicates[predicate].is_slice : std::ranges::all_of(own, has_anchor);
    }
  }
}

bool Sizes::raise_by(const Rule& rule) {
  Schedule schedule(rule, {});
  JoinSize result(*this, rule);
  const auto appraise = [&](std::size_t position) {
    return Offer{fanout(rule.body[position].predicate, schedule.adornment_at(position))};
  };
  while (const auto next = schedule.choose(appraise)) {
    result.join(rule.body[*next], schedule.adornment_at(*next));
    schedule.run(*next);
  }
  bool rose = false;
  const auto raise = [&](double& estimate, double value) {
    if (value <= estimate * notable_rise) return;
    estimate = value;
    rose = true;
  };
  Size& size = sizes_[index_of(rule.head.predicate)];
  raise(size.rows, result.combinations(rule.head, Adornment(size.distinct.size(), 'b')));
  for (std::size_t column = 0; column < size.distinct.size(); ++column) {
    raise(size.distinct[column], result.distinct(rule.head.arguments[column]));
  }
  return rose;
}

JoinSize::JoinSize(const Sizes& sizes, const Rule& rule)
    : sizes_(sizes), distinct_(rule.variable_count(), most_rows) {}

double JoinSize::combinations(const Atom& atom, const Adornment& adornment) const {
  double product = 1;
  for (std::size_t column = 0; column < adornment.size(); ++column) {
    if (adornment[column] == 'b') product *= std::max(1.0, distinct(atom.arguments[column]));
  }
  return std::min(product, rows_);
}

double JoinSize::distinct(const Term& argument) const {
  return std::min(rows_, argument.is_variable() ? distinct_[index_of(argument.variable)] : 1);
}

void JoinSize::join(const Atom& atom, const Adornment& adornment) {
  if (!atom.is_positive()) return;
  is_anchored_ = is_anchored_ || sizes_.is_anchored(atom);
  rows_ = std::min(most_rows, rows_ * sizes_.fanout(atom.predicate, adornment));
  for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
    if (!atom.arguments[column].is_variable()) continue;
    double& distinct = distinct_[index_of(atom.arguments[column].variable)];
    distinct = std::min({distinct, rows_, sizes_.distinct(atom.predicate, column)});
  }
}

}  // namespace maybelog::rewrite
