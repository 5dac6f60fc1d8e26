#include "oracle/copies.hpp"

#include <algorithm>

#include "oracle/built_ins.hpp"
#include "oracle/meta.hpp"
#include "oracle/text.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

/// What each copy in turn multiplies the probabilities of its facts by.
constexpr const char* factors[] = {"1", "0.5", "0.75"};

void tag(Term& goal, const Term& copy) {
  if (goal.is_variable() || goal.name == "subquery") throw Declined("not every goal is in sight");
  const std::vector<GoalArgument> inner = goal_arguments(goal);
  for (const auto [position, extra] : inner) {
    if (!is_built_in(with_arguments(goal.args[position], new_variables(extra))))
      tag(goal.args[position], copy);
  }
  if (inner.empty() && !is_built_in(goal)) goal.args.insert(goal.args.begin(), copy);
}

Clause tagged(Clause clause, const Term& copy) {
  const bool is_request = clause.is_query() || clause.is_evidence();
  for (Head& head : clause.heads) tag(is_request ? head.atom.args[0] : head.atom, copy);
  for (Term& goal : clause.body) tag(goal, copy);
  if (is_request || !clause.body.empty()) clause.body.insert(clause.body.begin(), {"copy", {copy}});
  return clause;
}

bool is_data(const Clause& clause) {
  const auto is_plain = [](const Head& head) { return head.atom.is_ground() && !head.atom.is_negation(); };
  return clause.body.empty() && !clause.is_query() && !clause.is_evidence() &&
         std::all_of(clause.heads.begin(), clause.heads.end(), is_plain);
}

Clauses with_data_scaled(Clauses clauses, const char* factor) {
  for (Clause& clause : clauses) {
    for (Head& head : clause.heads) {
      if (head.probability && is_data(clause))
        head.probability = evaluate({"*", {*head.probability, {factor}}});
    }
  }
  return clauses;
}

}  // namespace

programs::Case copies_of(const Generated& program, std::size_t count) {
  programs::Case copies{.depth = program.solved.depth};
  Clauses clauses;
  for (const Clause& clause : program.clauses) {
    if (!is_data(clause)) clauses.push_back(tagged(clause, {"Copy"}));
  }
  for (std::size_t first = 0; first < std::size(factors); ++first) {
    const Clauses variant = with_data_scaled(program.clauses, factors[first]);
    const programs::Case solved = solve(variant, copies.depth);
    if (!solved.errors.empty() || solved.tolerated_error) throw Declined("the program may be refused");
    for (std::size_t copy = first; copy < count; copy += std::size(factors)) {
      clauses.push_back({{{{"copy", {integer(copy)}}}}});
      for (const Clause& clause : variant) {
        if (is_data(clause)) clauses.push_back(tagged(clause, integer(copy)));
      }
      for (const auto& [text, probability] : solved.answers) {
        Term atom = parse_term(text);
        tag(atom, integer(copy));
        copies.answers[print(atom)] = probability;
      }
    }
  }
  copies.text = print(clauses);
  return copies;
}

}  // namespace maybelog::oracle
