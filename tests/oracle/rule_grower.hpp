// One random rule. Every variable has a value in the rule's witness: equal values tend to share a variable.
#pragma once

#include "oracle/draft.hpp"

namespace maybelog::oracle {

class RuleGrower {
 public:
  RuleGrower(Draft& draft, std::size_t level, bool is_probabilistic)
      : draft_(draft), random_(draft.random), features_(draft.features), is_probabilistic_(is_probabilistic) {
    context_.level = level;
  }

  /// Leaves the witness of each head in `witnesses`.
  Clause grow(const std::vector<std::size_t>& heads, std::vector<Term>& witnesses);
  /// A rule for a new predicate, whose head ends in an argument such as `avg<X>`.
  Clause grow_grouping(const std::string& name, Term& witness);

 private:
  /// How far negations, disjunctions and aggregates nest.
  static constexpr int max_nesting = 2;

  /// What a goal may rely on. A negation or a branch works in a copy.
  struct Context {
    std::vector<Term> bound;
    std::size_t level = 0;
    int nesting = 0;
    bool may_bind = true;
  };

  // In grow_rule.cpp
  std::vector<Term> body();
  Term goal();
  Term conjunction();
  Term call();
  Term generalise(Term value, bool may_bind);
  Term bind(const Term& value);
  std::vector<Term> bound_of(Sort sort);
  Term known(Sort sort);
  Term negation();
  Term disjunction();
  Term binder_of(const Term& variable);
  bool needs_input(const Term& atom) const;
  Term comparison();
  Term unification();
  Term expression();
  Term arithmetic();
  Term assignment(const Term& source);
  Term list_goal();
  void add_probabilities(Clause& clause);

  // In grow_meta_goal.cpp
  std::optional<Term> meta_goal();
  Term local_variable();
  Term goal_on_lower_level(bool may_bind, std::vector<Term>& locals);
  Term aggregate();
  Term subquery(bool may_bind);
  Term call_by_name();
  Term closure_of(std::size_t missing);
  Term list_by_closure();
  Term inspection();
  Term text_goal();
  Term solved_form(const char* text);
  void add_early_goal(std::vector<Term>& goals);

  Draft& draft_;
  Random& random_;
  const Features& features_;
  const bool is_probabilistic_;
  Context context_;
  Bindings values_;
  std::size_t name_count_ = 0;
};

}  // namespace maybelog::oracle
