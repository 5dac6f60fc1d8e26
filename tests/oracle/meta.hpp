// Goals that take goals, for the oracle: calls by name, library(apply), aggregates and subqueries.
#pragma once

#include <optional>
#include <vector>

#include "oracle/term.hpp"

namespace maybelog::oracle {

/// An argument that is called, with so many more arguments.
struct GoalArgument {
  std::size_t position;
  std::size_t extra;
};

/// Empty unless the goal is a connective, or one of those that this file is about.
std::vector<GoalArgument> goal_arguments(const Term& goal);
Term with_arguments(Term closure, const std::vector<Term>& extra);

/// `findall/3`, `all/3`, `all_or_none/3` or `aggregate_all/3`: a template, a goal and a result.
bool is_aggregate(const Term& goal);
bool is_from_apply(const Term& goal);
/// What `call/N` or `forall/2` stands for.
std::optional<Term> meaning_of(const Term& goal);

/// Its variables, but for those that occur only under negation or within an aggregate.
std::vector<Term> variables_bound_by(const Term& goal);

/// The term that an aggregate gathers from each solution.
Term gathered_by(const Term& aggregate);
/// Its result in a world where those terms are `items`, if it has one there.
std::optional<Term> result_of(const Term& aggregate, const std::vector<Term>& items);

/// Whether the head ends in an argument such as `avg<X>`.
bool has_aggregate_head(const Clause& clause);
/// With plain rules in place of those heads, and with the clauses of library(apply) that it does not define.
Clauses with_definitions(Clauses clauses);

/// The instances of a `subquery` that hold, by a solution of its own. Those of a goal with variables leave
/// out any of probability 0.
std::vector<Term> answer_subquery(const Term& goal, const Clauses& clauses);

}  // namespace maybelog::oracle
