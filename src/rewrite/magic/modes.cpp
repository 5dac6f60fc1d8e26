#include "rewrite/magic/modes.hpp"

#include <algorithm>

namespace maybelog::rewrite {
namespace {

/// Whether the bindings tell which grounding of the rule's choice is meant. Requires that it has one.
bool names_a_coin(const Bindings& bindings, const Rule& rule, const RuleSet& rules) {
  return std::ranges::all_of(rules.choices[rule.toss->choice].variables,
                             [&](VariableId variable) { return bindings.has(variable); });
}

bool is_procedural_itself(const Rule& rule, const RuleSet& rules) {
  if (std::ranges::any_of(rule.body, makes_values)) return true;
  Schedule schedule(rule, {});
  schedule.run_all([](std::size_t /*position*/) { return Offer{.keeps_place = true}; });
  const Bindings& bindings = schedule.bindings();
  if (!schedule.waiting().empty() || !is_bound(bindings.adornment(rule.head))) return true;
  return rule.toss && !(rules.choices[rule.toss->choice].is_fixed && names_a_coin(bindings, rule, rules));
}

}  // namespace

std::vector<bool> find_procedural(const RuleSet& rules) {
  return rules.reaching([&](const Rule& rule) { return is_procedural_itself(rule, rules); });
}

Modes::Modes(const RuleSet& rules, const Graph& rules_by_head, Context& context)
    : rules_(rules), rules_by_head_(rules_by_head), context_(context), procedural_(find_procedural(rules)) {}

bool Modes::can_call(PredicateId predicate, const Adornment& adornment) {
  if (!is_procedural(predicate)) return true;
  const Call& wanted = call(predicate, adornment);
  while (!unchecked_.empty()) {
    Call& next = *unchecked_.front();
    unchecked_.pop_front();
    for (const std::uint32_t position : rules_by_head_.targets(index_of(next.predicate))) {
      if (!next.is_possible) break;
      context_.budget.check();
      next.is_possible = binds_all(rules_.rules[position], next);
    }
    if (next.is_possible) continue;
    unchecked_.insert(unchecked_.end(), next.callers.begin(), next.callers.end());
    next.callers.clear();
  }
  return wanted.is_possible;
}

Modes::Call& Modes::call(PredicateId predicate, const Adornment& adornment) {
  const auto [entry, is_new] = calls_.try_emplace({predicate, adornment}, Call{predicate, adornment});
  if (is_new) unchecked_.push_back(&entry->second);
  return entry->second;
}

bool Modes::binds_all(const Rule& rule, Call& caller) {
  Schedule schedule(rule, Bindings(rule.head, caller.adornment));
  const Bindings& bindings = schedule.bindings();
  schedule.run_all([&](std::size_t position) -> std::optional<Offer> {
    const Atom& atom = rule.body[position];
    if (is_procedural(atom.predicate) && !atom.is_aggregate) {
      Call& callee = call(atom.predicate, bindings.adornment(atom));
      if (!callee.is_possible) return std::nullopt;
      if (callee.callers.empty() || callee.callers.back() != &caller) callee.callers.push_back(&caller);
    }
    return Offer{.keeps_place = true};
  });

  // A negation that never gets its values means "for no value".
  const auto is_stuck = [&](std::size_t at) {
    return !rule.body[at].is_negation() || bindings.can_run(rule.body[at]);
  };
  return std::ranges::none_of(schedule.waiting(), is_stuck) && is_bound(bindings.adornment(rule.head)) &&
         (!rule.toss || names_a_coin(bindings, rule, rules_));
}

}  // namespace maybelog::rewrite
