// From the nested goals and terms of one clause to flat conjunctions of atoms.
#pragma once

#include <vector>

#include "program/rule.hpp"
#include "rewrite/desugar/names.hpp"

namespace maybelog::rewrite {

using Conjunction = std::vector<Atom>;

class Flattener {
 public:
  Flattener(const Clause& clause, Names& names, RuleSet& rules, Symbols& symbols);

  /// The ways in which a goal can hold. What a negation covers becomes an auxiliary predicate over the
  /// variables that it shares with the rest of the clause.
  std::vector<Conjunction> branches(const Goal& goal);

  /// An atom with the arguments of `term`. A compound with variables in it gives way to a new variable,
  /// and the equation between the two joins `equations`.
  Atom atom(PredicateId predicate, const Term& term, Conjunction& equations);

 private:
  std::vector<Conjunction> conjoin(const Goal& goal);
  std::vector<Conjunction> call(const Goal& goal);
  Conjunction call_of(PredicateId predicate, const Term& term);
  Atom first_match(const Goal& goal, PredicateId member);
  std::vector<Conjunction> negate(const Goal& goal, std::vector<Conjunction> covered);
  bool equate(const Term& left, const Term& right, Location location, Conjunction& equations);
  Term new_variable(Location location);
  Term interned_if_ground(const Term& term);

  std::vector<Term> variables_of(const Goal& goal, bool shared_only) const;
  Atom define_auxiliary(std::vector<Term> arguments, std::vector<Conjunction> branches, Location location,
                        Role role = Role::auxiliary);

  const Clause& clause_;
  Names& names_;
  RuleSet& rules_;
  Symbols& symbols_;
  std::vector<std::size_t> occurrences_;  // By variable, in the whole clause
  std::size_t variable_count_;
};

}  // namespace maybelog::rewrite
