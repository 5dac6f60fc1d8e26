#include "program/rule.hpp"

#include <algorithm>

namespace maybelog {

std::size_t Rule::variable_count() const {
  std::size_t count = clause != nullptr ? clause->variable_names.size() : 0;
  const auto include = [&](const Term& term) {
    count = std::max<std::size_t>(count, index_of(term.variable) + 1);
  };
  head.for_each_variable(include);
  for (const Atom& atom : body) atom.for_each_variable(include);
  return count;
}

bool Rule::is_plain() const {
  return !toss && !only_mentions && std::ranges::all_of(body, &Atom::must_hold);
}

PredicateId RuleSet::add_predicate(Role role, SymbolId name, std::size_t arity) {
  const auto id = id_at<PredicateId>(predicates.size());
  predicates.push_back({role, {name, static_cast<std::uint32_t>(arity)}, id});
  return id;
}

std::size_t RuleSet::add_negation(PredicateId negated) {
  const auto [name, arity] = (*this)[negated].signature;
  negations.push_back(
      {negated, add_predicate(Role::guard, name, arity), add_predicate(Role::absence, name, arity)});
  return negations.size() - 1;
}

Graph RuleSet::rules_by_head() const {
  std::vector<Graph::Edge> edges;
  edges.reserve(rules.size());
  for (const Rule& rule : rules) edges.emplace_back(index_of(rule.head.predicate), edges.size());
  return {predicates.size(), edges};
}

Graph RuleSet::rules_by_use(const std::function<bool(const Rule&)>& passes) const {
  std::vector<Graph::Edge> edges;
  for (std::uint32_t position = 0; position < rules.size(); ++position) {
    if (!passes(rules[position])) continue;
    for (const Atom& atom : rules[position].body) {
      if (atom.is_positive()) edges.emplace_back(index_of(atom.predicate), position);
    }
  }
  return {predicates.size(), edges};
}

Graph RuleSet::dependencies() const {
  std::vector<Graph::Edge> edges;
  for (const Rule& rule : rules) {
    for (const Atom& atom : rule.body) {
      if (!atom.is_builtin()) edges.emplace_back(index_of(rule.head.predicate), index_of(atom.predicate));
    }
  }
  for (const Negation& negation : negations) {
    edges.emplace_back(index_of(negation.absent), index_of(negation.asked));
    edges.emplace_back(index_of(negation.absent), index_of(negation.negated));
  }
  return {predicates.size(), edges};
}

std::vector<bool> RuleSet::reaching(const std::function<bool(const Rule&)>& passes) const {
  std::vector<std::uint32_t> seeds;
  std::vector<Graph::Edge> callers;
  for (const Rule& rule : rules) {
    if (passes(rule)) seeds.push_back(index_of(rule.head.predicate));
    for (const Atom& atom : rule.body) {
      if (!atom.is_builtin()) callers.emplace_back(index_of(atom.predicate), index_of(rule.head.predicate));
    }
  }
  return reachable(Graph(predicates.size(), callers), seeds);
}

bool RuleSet::is_internal(const Rule& rule) const {
  const Source* source = rule.clause != nullptr ? rule.clause->location.source : nullptr;
  return source == nullptr || (library && source == library->sources.front().get());
}

bool makes_values(const Atom& atom) {
  if (atom.builtin == Builtin::unify) return std::ranges::any_of(atom.arguments, &Term::is_compound);
  return atom.builtin == Builtin::is || atom.builtin == Builtin::between || needs_resolver(atom.builtin) ||
         atom.is_aggregate;
}

std::vector<Term> first_variables(std::size_t count, Location location) {
  std::vector<Term> variables;
  variables.reserve(count);
  while (variables.size() < count)
    variables.push_back(Term::of(id_at<VariableId>(variables.size()), location));
  return variables;
}

bool same_argument(const Term& left, const Term& right) {
  return left.kind == right.kind &&
         (left.is_variable() ? left.variable == right.variable : left.symbol == right.symbol);
}

bool same_atom(const Atom& left, const Atom& right) {
  return left.predicate == right.predicate &&
         std::ranges::equal(left.arguments, right.arguments, same_argument);
}

}  // namespace maybelog
