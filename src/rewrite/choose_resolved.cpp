// Joins know a variable's value wholly or not at all, and choose their own order. That serves Datalog with
// arithmetic. Whatever needs more goes to the resolver, together with all that calls it. The two derive into
// the same relations, so a predicate that both need has one OR for each fact.
#include <algorithm>
#include <set>

#include "rewrite/magic/modes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

bool needs_terms(const Atom& atom) {
  if (atom.builtin == Builtin::is) return atom.arguments.front().is_compound();
  if (atom.builtin == Builtin::between) return atom.arguments.back().is_compound();
  return makes_values(atom);
}

/// Whether an answer may leave a variable of the head unbound.
bool may_leave_open(const Rule& rule) {
  if (rule.toss && !rule.clause->has_one_coin) return false;
  Bindings bindings;
  for (const Atom& atom : rule.body) {
    if ((atom.is_positive() && !atom.is_aggregate) || is_arithmetic(atom.builtin)) bindings.bind(atom);
  }
  return !is_bound(bindings.adornment(rule.head));
}

/// Whether some atom of this kind may be reached before its variables have values.
bool may_meet_unbound(const Rule& rule, const std::vector<bool>& leaves_open,
                      bool (*is_of_kind)(const Atom&)) {
  if (std::ranges::none_of(rule.body, is_of_kind)) return false;
  bool meets = false;
  walk_from_the_left(rule, {}, [&](const Atom& atom, const Bindings& bindings) {
    Adornment adornment = is_of_kind(atom) ? bindings.adornment(atom) : "";
    if (atom.is_aggregate && is_of_kind(atom)) adornment.pop_back();
    meets = meets || !is_bound(adornment);
    return atom.is_builtin() ? !needs_resolver(atom.builtin) : !leaves_open[index_of(atom.predicate)];
  });
  return meets;
}

bool is_negation(const Atom& atom) {
  return atom.is_negation();
}

/// `\+ q(X)` means "for no X" unless X is bound, and these others also tell an unbound variable from a value.
bool sees_unbound(const Atom& atom) {
  return atom.is_negation() || atom.is_aggregate || atom.builtin == Builtin::memberchk ||
         atom.builtin >= Builtin::identical;
}

/// A recursion such as `Total is 10*Sofar + Digit` has a fact for every sequence of values. The resolver
/// spares those that the evidence rules out.
bool accumulates(const Rule& rule, const Components& strata) {
  const auto is_recursive = [&](const Atom& atom) {
    return atom.is_positive() &&
           strata.of_vertex[index_of(atom.predicate)] == strata.of_vertex[index_of(rule.head.predicate)];
  };
  const auto combines_values = [](const Atom& atom) {
    Bindings inputs;
    if (atom.builtin == Builtin::is) inputs.bind(atom.arguments[1]);
    return inputs.variables().size() > 1;
  };
  return std::ranges::any_of(rule.body, is_recursive) && std::ranges::any_of(rule.body, combines_values);
}

/// Marks the requests that reach a predicate in `only_resolved`, or that would leave a variable unbound.
std::vector<std::uint32_t> mark_requests(RuleSet& rules, const std::vector<bool>& only_resolved,
                                         Context& context) {
  const Graph by_head = rules.rules_by_head();
  Modes modes(rules, by_head, context);
  std::vector<std::uint32_t> roots;
  for (auto* requests : {&rules.queries, &rules.evidence}) {
    for (Request& request : *requests) {
      request.is_resolved = only_resolved[index_of(request.predicate)] ||
                            !modes.can_call(request.predicate, Adornment(request.shown.arity, 'f'));
      if (request.is_resolved) roots.push_back(index_of(request.predicate));
    }
  }
  return roots;
}

/// Joins are the faster way to all the facts of a plain predicate, so they derive those that get such a call.
void leave_free_calls_to_joins(RuleSet& rules, std::span<const std::uint32_t> roots,
                               const std::vector<bool>& is_plain, Budget& budget) {
  const Graph by_head = rules.rules_by_head();
  using Call = std::pair<PredicateId, Adornment>;
  std::set<Call> seen;
  std::vector<Call> pending;
  for (const std::uint32_t root : roots)
    pending.emplace_back(PredicateId{root}, Adornment(rules.predicates[root].signature.arity, 'f'));
  const auto follow = [&](const Atom& atom, const Bindings& bindings) {
    if (atom.is_builtin()) return true;
    Call call{atom.predicate, bindings.adornment(atom)};
    if (is_plain[index_of(atom.predicate)] && !call.second.empty() && is_free(call.second)) {
      if (!atom.negated) rules.whole.push_back(atom.predicate);
    } else if (seen.insert(call).second) {
      pending.push_back(std::move(call));
    }
    return true;
  };
  while (!pending.empty()) {
    budget.check();
    const Call call = std::move(pending.back());
    pending.pop_back();
    for (const std::uint32_t rule : by_head.targets(index_of(call.first)))
      walk_from_the_left(rules.rules[rule], Bindings(rules.rules[rule].head, call.second), follow);
  }
}

void set_aside_reached(RuleSet& rules, const std::vector<std::uint32_t>& roots,
                       const std::vector<bool>& is_plain) {
  std::vector<bool> is_whole(rules.predicates.size());
  for (const PredicateId predicate : rules.whole) is_whole[index_of(predicate)] = true;
  std::vector<Graph::Edge> calls;
  for (const Rule& rule : rules.rules) {
    for (const Atom& atom : rule.body) {
      if (!atom.is_builtin() && !is_whole[index_of(atom.predicate)])
        calls.emplace_back(index_of(rule.head.predicate), index_of(atom.predicate));
    }
  }
  const std::vector<bool> reached = reachable(Graph(rules.predicates.size(), calls), roots);
  for (const Rule& rule : rules.rules) {
    if (!reached[index_of(rule.head.predicate)]) continue;
    Rule& copy = rules.set_aside.emplace_back(rule);
    copy.is_resolved = true;
    copy.may_reorder = is_plain[index_of(rule.head.predicate)];
  }
}

}  // namespace

void choose_resolved(RuleSet& rules, bool may_linearize, Context& context) {
  const Components strata = strong_components(rules.dependencies());
  context.budget.check();
  const std::vector<bool> leaves_open = rules.reaching(may_leave_open);
  const auto is_beyond_joins = [&](const Rule& rule) {
    context.budget.check();
    return rules[rule.head.predicate].role == Role::library || std::ranges::any_of(rule.body, needs_terms) ||
           may_meet_unbound(rule, leaves_open, is_negation) ||
           (!rules.evidence.empty() && accumulates(rule, strata));
  };
  std::vector<bool> only_resolved = rules.reaching(is_beyond_joins);
  const std::vector<std::uint32_t> roots = mark_requests(rules, only_resolved, context);
  context.budget.check();
  if (roots.empty()) return;
  if (may_linearize && !rules.keeps_order) {
    linearize_closures(rules, true);
    return choose_resolved(rules, false, context);
  }

  const std::vector<bool> depends_on_call =
      rules.reaching([&](const Rule& rule) { return may_meet_unbound(rule, leaves_open, sees_unbound); });
  std::vector<bool> is_plain = find_procedural(rules);
  for (std::size_t i = 0; i < is_plain.size(); ++i) {
    is_plain[i] = !is_plain[i] && !only_resolved[i] && !rules.keeps_order;
    rules.predicates[i].depends_on_call = depends_on_call[i];
  }
  leave_free_calls_to_joins(rules, roots, is_plain, context.budget);
  set_aside_reached(rules, roots, is_plain);
  for (const std::uint32_t root : roots) only_resolved[root] = true;
  std::erase_if(rules.rules, [&](const Rule& rule) { return only_resolved[index_of(rule.head.predicate)]; });
}

}  // namespace maybelog::rewrite
