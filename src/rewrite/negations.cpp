#include <map>

#include "rewrite/passes.hpp"

namespace maybelog::rewrite {

void rank_negations(std::span<Negation> negations, const RuleSet& rules) {
  if (negations.empty()) return;
  const Components strata = strong_components(rules.dependencies());
  std::vector<bool> negates_itself(strata.size());
  for (const Rule& rule : rules.rules) {
    const std::uint32_t stratum = strata.of_vertex[index_of(rule.head.predicate)];
    for (const Atom& atom : rule.body) {
      if (atom.is_negation() && strata.of_vertex[index_of(atom.predicate)] == stratum)
        negates_itself[stratum] = true;
    }
  }
  for (Negation& negation : negations) {
    negation.rank = strata.of_vertex[index_of(negation.negated)];
    negation.is_stratified = !negates_itself[negation.rank];
  }
}

void restore_set_aside(RuleSet& rules) {
  const std::size_t first_new = rules.negations.size();
  // Ground clauses and the resolver fill their absences in different ways.
  std::map<std::pair<PredicateId, bool>, std::size_t> negations;
  for (const Rule& rule : rules.set_aside) {
    for (const Atom& atom : rule.body) {
      if (atom.is_negation() && !negations.contains({atom.predicate, rule.is_resolved}))
        negations[{atom.predicate, rule.is_resolved}] = rules.add_negation(atom.predicate);
    }
  }
  RuleSet aside{rules.predicates, std::exchange(rules.set_aside, {})};
  rank_negations(std::span(rules.negations).subspan(first_new), aside);
  for (Rule& rule : aside.rules) {
    for (Atom& atom : rule.body) {
      if (!atom.is_negation()) continue;
      atom.predicate = rules.negations[negations[{atom.predicate, rule.is_resolved}]].absent;
      atom.negated = false;
    }
    rules.rules.push_back(std::move(rule));
  }
}

}  // namespace maybelog::rewrite
