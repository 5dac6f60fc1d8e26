#include "oracle/meta.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "oracle/built_ins.hpp"
#include "oracle/terms_and_text.hpp"
#include "oracle/text.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

constexpr const char* apply_text = R"(
maplist(_,[]).
maplist(G,[X|Xs]) :- call(G,X), maplist(G,Xs).
maplist(_,[],[]).
maplist(G,[X|Xs],[Y|Ys]) :- call(G,X,Y), maplist(G,Xs,Ys).
foldl(_,[],End,End).
foldl(G,[X|Xs],Start,End) :- call(G,X,Start,Next), foldl(G,Xs,Next,End).
partition(_,[],[],[]).
partition(G,[X|Xs],[X|In],Out) :- call(G,X), partition(G,Xs,In,Out).
partition(G,[X|Xs],In,[X|Out]) :- \+ call(G,X), partition(G,Xs,In,Out).
include(G,Xs,In) :- partition(G,Xs,In,_).
exclude(G,Xs,Out) :- partition(G,Xs,_,Out).
)";

/// How many arguments each adds to its closure.
const std::map<std::string, std::size_t> apply_predicates{{"maplist/2", 1}, {"maplist/3", 2},
                                                          {"foldl/4", 3},   {"partition/4", 1},
                                                          {"include/3", 1}, {"exclude/3", 1}};

Term combined(const char* operation, const std::vector<Term>& items) {
  Term result = evaluate(items[0]);
  for (std::size_t i = 1; i < items.size(); ++i) result = evaluate({operation, {result, items[i]}});
  return result;
}

/// Gives new names to the variables, but for those that `kept` has.
Term renamed(Term term, const Term& kept) {
  if (term.is_variable() && !kept.mentions(term.name)) term.name = "Other#" + term.name;
  for (Term& arg : term.args) arg = renamed(arg, kept);
  return term;
}

/// `p(Group,f<X>) :- Body` holds for each group that has a solution, with `f` over those solutions.
void expand_head(Clause& clause) {
  Term& head = clause.heads[0].atom;
  const Term function = std::exchange(head.args.back(), {"Result#"});
  Term body{"true"};
  for (const Term& goal : clause.body) body = {",", {body, goal}};
  const Term gathered{function.args[0].name, {function.args[1]}};
  clause.body = {renamed(body, head), {"aggregate_all", {gathered, body, head.args.back()}}};
}

}  // namespace

std::vector<GoalArgument> goal_arguments(const Term& goal) {
  if (goal.is_negation() || goal.is("subquery", 2) || goal.is("subquery", 3)) return {{0, 0}};
  if (goal.is_connective() || goal.is("forall", 2)) return {{0, 0}, {1, 0}};
  if (is_aggregate(goal)) return {{1, 0}};
  if (goal.name == "call" && !goal.args.empty()) return {{0, goal.args.size() - 1}};
  if (is_from_apply(goal)) return {{0, apply_predicates.at(goal.predicate())}};
  return {};
}

Term with_arguments(Term closure, const std::vector<Term>& extra) {
  closure.args.insert(closure.args.end(), extra.begin(), extra.end());
  return closure;
}

bool is_aggregate(const Term& goal) {
  return goal.is("findall", 3) || goal.is("all", 3) || goal.is("all_or_none", 3) ||
         goal.is("aggregate_all", 3);
}

bool is_from_apply(const Term& goal) {
  return apply_predicates.contains(goal.predicate());
}

std::optional<Term> meaning_of(const Term& goal) {
  if (goal.is("forall", 2)) return Term{"\\+", {{",", {goal.args[0], {"\\+", {goal.args[1]}}}}}};
  if (goal.name != "call" || goal.args.empty()) return {};
  if (goal.args[0].is_variable() || goal.args[0].is_number()) throw Declined("nothing to call");
  return with_arguments(goal.args[0], {goal.args.begin() + 1, goal.args.end()});
}

std::vector<Term> variables_bound_by(const Term& goal) {
  if (goal.is_variable()) return {goal};
  if (goal.is_negation() || goal.is("forall", 2)) return {};
  if (is_aggregate(goal)) return variables_bound_by(goal.args[2]);
  std::vector<Term> variables;
  for (const Term& arg : goal.args) std::ranges::copy(variables_bound_by(arg), std::back_inserter(variables));
  return variables;
}

Term gathered_by(const Term& aggregate) {
  const Term& first = aggregate.args[0];
  return aggregate.name == "aggregate_all" && first.args.size() == 1 ? first.args[0] : first;
}

std::optional<Term> result_of(const Term& aggregate, const std::vector<Term>& items) {
  const std::string& kind = aggregate.name == "aggregate_all" ? aggregate.args[0].name : aggregate.name;
  if (kind == "count") return integer(items.size());
  if (kind == "findall" || kind == "all_or_none" || kind == "bag") return list_of(items);
  if (kind == "set") return list_of(sorted(items, false));
  if (kind == "sum") return items.empty() ? integer(0) : combined("+", items);
  if (items.empty()) return {};
  if (kind == "all") return list_of(items);
  if (kind == "avg") return evaluate({"/", {combined("+", items), integer(items.size())}});
  if (kind == "max" || kind == "min") return combined(kind.c_str(), items);
  throw Declined("cannot aggregate by " + kind);
}

bool has_aggregate_head(const Clause& clause) {
  const Term& head = clause.heads[0].atom;
  return !head.args.empty() && head.args.back().is("<>", 2);
}

Clauses with_definitions(Clauses clauses) {
  std::set<std::string> defined;
  for (Clause& clause : clauses) {
    if (has_aggregate_head(clause)) expand_head(clause);
    defined.insert(clause.heads[0].atom.predicate());
  }
  static const Clauses library = parse(apply_text);
  for (const Clause& clause : library) {
    if (!defined.contains(clause.heads[0].atom.predicate())) clauses.push_back(clause);
  }
  return clauses;
}

// It sees neither the program's evidence nor the world in which it is asked.
std::vector<Term> answer_subquery(const Term& goal, const Clauses& clauses) {
  Clauses nested{{{{{"query", {goal.args[0]}}}}}};
  for (const Term& observed : goal.args.size() == 3 ? items_of(goal.args[2]) : std::vector<Term>{})
    nested.push_back({{{{"evidence", {observed}}}}});
  for (const Clause& clause : clauses) {
    if (!clause.is_query() && !clause.is_evidence()) nested.push_back(clause);
  }
  // Leaving out the clauses that ask is what makes this end. The answer stands only if they are not missed.
  const auto asks = [](const Term& each) { return each.mentions("subquery"); };
  for (Clause& clause : nested) {
    if (std::ranges::any_of(clause.body, asks)) clause.body = {parse_term("_ is cannot_nest")};
  }
  const programs::Case solved = solve(nested);
  if (!solved.errors.empty() || solved.tolerated_error) throw Declined("a subquery may be refused");
  std::vector<Term> instances;
  for (const auto& [atom, probability] : solved.answers) {
    Term& instance = instances.emplace_back(goal);
    if (!goal.args[0].is_ground()) instance.args[0] = parse_term(atom);
    // Calls that sum the worlds in different orders must agree, since the value may tell coins apart.
    instance.args[1] = evaluate({"/", {{fmt::format("{:.13}", probability)}, integer(1)}});
  }
  return instances;
}

}  // namespace maybelog::oracle
