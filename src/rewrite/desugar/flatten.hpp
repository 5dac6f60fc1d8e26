// From the nested goals and terms of one clause to flat conjunctions of atoms.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "program/rule.hpp"
#include "rewrite/desugar/names.hpp"
#include "rewrite/meta_calls.hpp"

namespace maybelog::rewrite {

using Conjunction = std::vector<Atom>;

inline std::vector<Conjunction> only(Conjunction conjunction) {
  std::vector<Conjunction> branches;
  branches.push_back(std::move(conjunction));
  return branches;
}

/// The user's variables that the atoms give values to.
std::set<VariableId> bound_by(const Conjunction& atoms, const Clause& clause);
/// An atom that throws the fault if it is ever reached.
Atom refusal(const InputError& fault, RuleSet& rules);

inline Atom general_atom(PredicateId predicate, Signature signature, Location location = {}) {
  return {predicate, first_variables(signature.arity, location), location};
}

class Flattener {
 public:
  Flattener(const Clause& clause, Names& names, RuleSet& rules, Context& context);

  /// New variables will be none of those in the term, which need not be the clause's.
  void reserve_variables(const Term& term);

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
  std::vector<Conjunction> negate(const Goal& goal, std::vector<Conjunction> covered);
  bool equate(const Term& left, const Term& right, Location location, Conjunction& equations);
  Term new_variable(Location location);
  Term interned_if_ground(const Term& term);

  std::vector<Term> variables_of(const Goal& goal, std::span<const Conjunction> branches = {}) const;
  Atom define_auxiliary(std::vector<Term> arguments, std::vector<Conjunction> branches, Location location);

  // Goals that take goals, in flatten_meta.cpp.
  std::vector<Conjunction> meta_call(const Goal& goal, MetaPredicate meta);
  std::vector<Conjunction> call_closure(const Term& call);
  void make_callable(const Term& closure, std::uint32_t added);
  std::vector<Conjunction> aggregate_all(const Term& call);
  std::vector<Conjunction> aggregate_by_group(const Term& call);
  Conjunction subquery(const Term& call);
  std::optional<Aggregate> list_of(const Goal& goal) const;
  std::optional<Aggregate::Fold> measure_of(const Goal& goal, const Term& list) const;
  void fold_measured_list(std::span<const Goal> goals, std::size_t position,
                          std::map<const Goal*, Conjunction>& replaced);
  std::vector<Term> group_of(const Term& item, const Term& goal) const;
  Conjunction fold(Aggregate aggregate, const Term& goal, std::vector<Term> group, const Term& result,
                   Location location);

  const Clause& clause_;
  Names& names_;
  RuleSet& rules_;
  Symbols& symbols_;
  Notes& notes_;
  std::vector<std::size_t> occurrences_;  // By variable, in the whole clause
  std::size_t variable_count_;
  bool is_in_aggregate_ = false;
};

}  // namespace maybelog::rewrite
