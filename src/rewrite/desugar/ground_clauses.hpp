// A Bayesian network or a fault tree is thousands of clauses without variables. They need no plan, no guard
// and no join, so they do not become a rule each: all those that name the same predicates in the same places
// are rows of one rule.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "rewrite/desugar/names.hpp"

namespace maybelog::rewrite {

class GroundClauses {
 public:
  GroundClauses(const Input& input, Names& names, RuleSet& rules);

  /// Sets the predicate's rules aside and returns true, if it has only ground clauses, whose goals are atoms
  /// or negated atoms of tables and of other such predicates.
  bool take(const Names::Pending& pending);

 private:
  Rule shape_of(PredicateId predicate, const Clause& clause);
  std::uint32_t first_grounding(const Clause& clause);

  Names& names_;
  RuleSet& rules_;
  std::unordered_set<const Definition*> ground_;  // The first of each predicate that qualifies
  std::optional<std::uint32_t> choice_;
  std::unordered_map<const Clause*, std::uint32_t> shared_groundings_;  // Of clauses for several predicates
};

}  // namespace maybelog::rewrite
