#include "rewrite/desugar/ground_clauses.hpp"

#include <algorithm>
#include <map>

namespace maybelog::rewrite {
namespace {

bool is_ground_over_atoms(const Clause& clause) {
  const auto is_literal = [](const Goal& goal) { return goal.unnegated().kind == Goal::Kind::call; };
  return clause.variable_names.empty() && std::ranges::none_of(clause.heads, &Head::negated) &&
         std::ranges::all_of(clause.conjuncts(), is_literal);
}

bool defines_one_predicate(const Clause& clause) {
  return std::ranges::all_of(clause.heads, [&](const Head& head) {
    return signature_of(head.atom) == signature_of(clause.heads[0].atom);
  });
}

/// Requires two clauses that are ground over atoms.
bool have_one_shape(const Clause& left, const Clause& right) {
  const auto are_alike = [](const Goal& one, const Goal& other) {
    return one.kind == other.kind &&
           signature_of(one.unnegated().call) == signature_of(other.unnegated().call);
  };
  return left.heads[0].probability.has_value() == right.heads[0].probability.has_value() &&
         std::ranges::equal(left.conjuncts(), right.conjuncts(), are_alike);
}

}  // namespace

// A predicate that does not qualify takes with it those that call it, and those that share a choice with it.
GroundClauses::GroundClauses(const Input& input, Names& names, RuleSet& rules)
    : names_(names), rules_(rules) {
  const std::vector<Signature>& defined = input.definitions.defined();
  std::unordered_map<Signature, std::uint32_t, SignatureHash> numbers;
  for (const Signature signature : defined) numbers.emplace(signature, numbers.size());
  std::vector<std::uint32_t> unfit;
  std::vector<Graph::Edge> dependents;
  for (std::uint32_t own = 0; own < defined.size(); ++own) {
    const auto depend_on = [&](const Term& atom) {
      if (const auto other = numbers.find(signature_of(atom)); other != numbers.end()) {
        dependents.emplace_back(other->second, own);
      } else if (input.database.find(signature_of(atom)) == nullptr) {
        unfit.push_back(own);
      }
    };
    const Clause* last = nullptr;
    for (const Definition& definition : input.definitions.of(defined[own])) {
      const Clause& clause = *definition.clause;
      if (&clause == last) continue;
      if (!is_ground_over_atoms(clause)) {
        unfit.push_back(own);
        break;
      }
      for (const Head& head : clause.heads) {
        if (signature_of(head.atom) != defined[own]) depend_on(head.atom);
      }
      if (last == nullptr || !have_one_shape(*last, clause)) {
        for (const Goal& goal : clause.conjuncts()) depend_on(goal.unnegated().call);
      }
      last = &clause;
    }
  }
  const std::vector<bool> is_unfit = reachable(Graph(defined.size(), dependents), unfit);
  for (std::uint32_t own = 0; own < defined.size(); ++own) {
    if (!is_unfit[own]) ground_.insert(input.definitions.of(defined[own]).data());
  }
}

bool GroundClauses::take(const Names::Pending& pending) {
  if (pending.definitions.empty() || !ground_.contains(pending.definitions.data())) return false;
  rules_.whole.push_back(pending.predicate);
  std::map<std::vector<std::uint32_t>, std::size_t> positions;  // By shape
  std::vector<GroundHeads>* rows = nullptr;
  for (const auto [clause, alternative] : pending.definitions) {
    if (rows != nullptr && rows->back().clause == clause && rows->back().end == alternative) {
      ++rows->back().end;
      continue;
    }
    const std::uint32_t grounding = clause->heads[0].probability ? first_grounding(*clause) : 0;
    if (rows == nullptr || !have_one_shape(*rows->back().clause, *clause)) {
      Rule shape = shape_of(pending.predicate, *clause);
      std::vector<std::uint32_t> key{shape.toss.has_value()};
      for (const Atom& atom : shape.body) key.insert(key.end(), {index_of(atom.predicate), atom.negated});
      const auto [entry, is_new] = positions.try_emplace(std::move(key), rules_.set_aside.size());
      if (is_new) rules_.set_aside.push_back(std::move(shape));
      rows = &rules_.set_aside[entry->second].ground;
    }
    rows->push_back({clause, alternative, alternative + 1, grounding});
  }
  return true;
}

Rule GroundClauses::shape_of(PredicateId predicate, const Clause& clause) {
  Rule rule{.head = {predicate, {}, clause.location}, .clause = &clause, .height = 1};
  if (clause.heads[0].probability) rule.toss = Toss{*choice_, 0};
  for (const Goal& goal : clause.conjuncts()) {
    const PredicateId called = names_.user_predicate(signature_of(goal.unnegated().call));
    rule.body.push_back(
        {.predicate = called, .location = goal.location, .negated = goal.kind == Goal::Kind::negation});
    rules_.whole.push_back(called);
  }
  return rule;
}

std::uint32_t GroundClauses::first_grounding(const Clause& clause) {
  if (!choice_) {
    choice_ = rules_.choices.size();
    rules_.choices.push_back({.probabilities = {Term{}}});
  }
  std::vector<Definition>& heads = rules_.choices[*choice_].ground_heads;
  const auto first = static_cast<std::uint32_t>(heads.size());
  if (!defines_one_predicate(clause)) {
    const auto [entry, is_new] = shared_groundings_.try_emplace(&clause, first);
    if (!is_new) return entry->second;
  }
  for (std::uint32_t head = 0; head < clause.heads.size(); ++head) heads.push_back({&clause, head});
  return first;
}

}  // namespace maybelog::rewrite
