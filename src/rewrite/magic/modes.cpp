#include "rewrite/magic/modes.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "program/print.hpp"

namespace maybelog::rewrite {
namespace {

/// The first of the user's variables in the terms that has no value.
const Term* find_unbound(std::span<const Term> terms, const Rule& rule, const Bindings& bindings) {
  const std::size_t named = rule.clause != nullptr ? rule.clause->variable_names.size() : 0;
  const Term* found = nullptr;
  for (const Term& term : terms) {
    term.for_each_variable([&](const Term& each) {
      if (found == nullptr && index_of(each.variable) < named && !bindings.has(each)) found = &each;
    });
  }
  return found;
}

const std::string& name_of(const Term& variable, const Rule& rule) {
  return rule.clause->variable_names[index_of(variable.variable)];
}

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
  std::vector<std::uint32_t> seeds;
  std::vector<Graph::Edge> callers;
  for (const Rule& rule : rules.rules) {
    if (is_procedural_itself(rule, rules)) seeds.push_back(index_of(rule.head.predicate));
    for (const Atom& atom : rule.body) {
      if (!atom.is_builtin()) callers.emplace_back(index_of(atom.predicate), index_of(rule.head.predicate));
    }
  }
  return reachable(Graph(rules.predicates.size(), callers), seeds);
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
      if (next.fault) break;
      context_.budget.check();
      next.fault = check(rules_.rules[position], next);
    }
    if (!next.fault) continue;
    unchecked_.insert(unchecked_.end(), next.callers.begin(), next.callers.end());
    next.callers.clear();
  }
  return !wanted.fault;
}

void Modes::refuse(PredicateId predicate, const Adornment& adornment) {
  assert(!can_call(predicate, adornment));
  const Fault& fault = *call(predicate, adornment).fault;
  fail(fault.location, fault.cause, fault.hint);
}

Modes::Call& Modes::call(PredicateId predicate, const Adornment& adornment) {
  const auto [entry, is_new] = calls_.try_emplace({predicate, adornment}, Call{predicate, adornment});
  if (is_new) unchecked_.push_back(&entry->second);
  return entry->second;
}

std::optional<Modes::Fault> Modes::check(const Rule& rule, Call& caller) {
  Schedule schedule(rule, Bindings(rule.head, caller.adornment));
  const Bindings& bindings = schedule.bindings();
  schedule.run_all([&](std::size_t position) -> std::optional<Offer> {
    const Atom& atom = rule.body[position];
    if (is_procedural(atom.predicate)) {
      Call& callee = call(atom.predicate, bindings.adornment(atom));
      if (callee.fault) return std::nullopt;
      if (callee.callers.empty() || callee.callers.back() != &caller) callee.callers.push_back(&caller);
    }
    return Offer{.keeps_place = true};
  });

  // A stuck call is the likelier cause: built-ins may only be waiting for what it would bind.
  const std::vector<std::size_t> waiting = schedule.waiting();
  for (const std::size_t position : waiting) {
    if (rule.body[position].is_positive()) return stuck_at(rule.body[position], rule, bindings);
  }
  if (!waiting.empty()) return stuck_at(rule.body[waiting[0]], rule, bindings);

  const Term* unbound = find_unbound(rule.head.arguments, rule, bindings);
  if (unbound == nullptr && rule.toss && !names_a_coin(bindings, rule, rules_)) {
    for (const Head& head : rule.clause->heads) {
      if (unbound == nullptr) unbound = find_unbound(head.atom.arguments, rule, bindings);
      if (unbound == nullptr) unbound = find_unbound({&*head.probability, 1}, rule, bindings);
    }
  }
  if (unbound == nullptr) return std::nullopt;
  return Fault{unbound->location,
               fmt::format("the variable {} is unbound: neither the body nor the caller gives it a value",
                           name_of(*unbound, rule))};
}

Modes::Fault Modes::stuck_at(const Atom& atom, const Rule& rule, const Bindings& bindings) {
  const auto inputs = std::span(atom.arguments).subspan(atom.builtin == Builtin::is ? 1 : 0);
  const Term* unbound = find_unbound(inputs, rule, bindings);
  const std::string variable = unbound != nullptr ? "the variable " + name_of(*unbound, rule) : "a variable";
  const Location location = unbound != nullptr ? unbound->location : atom.location;
  if (atom.is_builtin() || !bindings.can_run(atom)) {
    return {location, fmt::format("{} is unbound: no goal and no caller gives it a value", variable)};
  }
  const Predicate& callee = rules_[atom.predicate];
  const std::string name = to_text(callee.signature, context_.symbols);
  if (callee.role == Role::library) {
    const bool is_named = unbound != nullptr && std::ranges::count(bindings.adornment(atom), 'f') == 1;
    return {is_named ? location : atom.location,
            fmt::format("this list predicate cannot run while {} is unbound",
                        is_named ? variable : "a variable in its input"),
            "give its lists and numbers their whole values first"};
  }
  Fault fault = *call(atom.predicate, bindings.adornment(atom)).fault;
  if (fault.hint.empty() && callee.role == Role::derived && rule.clause != nullptr) {
    fault.hint =
        fmt::format("bind it in the body, or give it a value where {} calls {}", atom.location.label(), name);
  }
  return fault;
}

}  // namespace maybelog::rewrite
