#include <algorithm>
#include <set>

#include "oracle/built_ins.hpp"
#include "oracle/meta.hpp"
#include "oracle/operators.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

std::string print_within(const Term& term, int priority);

std::string print_list(const Term& list) {
  std::string text = "[";
  const Term* rest = &list;
  for (; rest->is(".", 2); rest = &rest->args[1]) {
    text += (rest == &list ? "" : ",") + print_within(rest->args[0], argument_priority);
  }
  return text + (rest->is_list() ? "" : '|' + print_within(*rest, argument_priority)) + ']';
}

std::string print_negation(const Term& negation) {
  const Term& goal = negation.args[0];
  const std::string operand = print_within(goal, negation_priority);
  if (negation.name == "not") return goal.args.size() == 2 ? "not " + operand : "not(" + operand + ')';
  return (goal.is_connective() ? "\\+ " : "\\+") + operand;
}

std::string print_within(const Term& term, int priority) {
  const auto enclosed = [&](int own, const std::string& text) {
    return own > priority ? '(' + text + ')' : text;
  };
  if (term.args.empty()) return term.name[0] == '_' ? "_" : term.name;
  if (term.is("<>", 2)) return term.args[0].name + '<' + term.args[1].name + '>';
  if (term.is_list()) return print_list(term);
  if (term.is_negation()) return enclosed(negation_priority, print_negation(term));
  if (const Infix* infix = term.args.size() == 2 ? find_infix(term.name) : nullptr) {
    const std::string left = print_within(term.args[0], infix->left_priority());
    const std::string right = print_within(term.args[1], infix->right_priority());
    return enclosed(infix->priority, left + (term.name == "," ? "" : " ") + term.name + ' ' + right);
  }
  std::string text = term.name + '(';
  for (const Term& arg : term.args) text += print_within(arg, argument_priority) + ',';
  text.back() = ')';
  return text;
}

std::string print_clause(const Clause& clause) {
  std::string text;
  for (const Head& head : clause.heads) {
    if (!text.empty()) text += "; ";
    if (head.probability) text += print(*head.probability) + "::";
    text += print(head.atom);
  }
  for (const Term& goal : clause.body) {
    text += (&goal == clause.body.data() ? " :- " : ", ") + print_within(goal, argument_priority);
  }
  return text + ".\n";
}

void collect_calls(const Term& goal, std::vector<Term>& calls) {
  calls.push_back(goal);
  for (const auto [position, extra] : goal_arguments(goal))
    collect_calls(with_arguments(goal.args[position], new_variables(extra)), calls);
  if (!goal.is("subquery", 3)) return;
  for (const Term* rest = &goal.args[2]; rest->is(".", 2); rest = &rest->args[1])
    collect_calls(rest->args[0], calls);
}

/// A goal that is built as a term before it is called is no call yet, so this looks at every part.
bool has_part(const Term& term, bool (*is_wanted)(const Term&)) {
  return is_wanted(term) ||
         std::ranges::any_of(term.args, [&](const Term& arg) { return has_part(arg, is_wanted); });
}

std::string directives_for(const Clauses& clauses) {
  std::set<std::string> defined;
  std::vector<Term> calls;
  for (const Clause& clause : clauses) {
    if (clause.is_query() || clause.is_evidence()) collect_calls(clause.heads[0].atom.args[0], calls);
    for (const Head& head : clause.heads) defined.insert(head.atom.predicate());
    for (const Term& goal : clause.body) collect_calls(goal, calls);
  }
  const auto is_unknown = [&](const Term& call) {
    return !is_built_in(call) && goal_arguments(call).empty() && !defined.contains(call.predicate());
  };
  std::string text;
  if (std::any_of(calls.begin(), calls.end(), is_unknown)) text += ":- unknown(fail).\n";
  if (has_part({"calls", calls}, is_about_lists)) text += ":- use_module(library(lists)).\n";
  if (has_part({"calls", calls}, is_from_apply)) text += ":- use_module(library(apply)).\n";
  if (std::ranges::any_of(clauses, has_aggregate_head)) text += ":- use_module(library(aggregate)).\n";
  return text;
}

}  // namespace

std::string print(const Term& term) {
  return print_within(term, clause_priority);
}

std::string print(const Clauses& clauses) {
  std::string text = directives_for(clauses);
  for (const Clause& clause : clauses) text += print_clause(clause);
  return text;
}

}  // namespace maybelog::oracle
