// Goals nest no deeper than `max_nesting`, so recursion is safe here.
#include "explain/clause_text.hpp"

#include "program/print.hpp"

namespace maybelog::explain {
namespace {

std::string head_text(const Head& head, Spellings variables, const Symbols& symbols) {
  return (head.negated ? "\\+" : "") + to_text(head.atom, variables, symbols);
}

std::string body_text(const Clause& clause, Spellings variables, const Symbols& symbols) {
  if (clause.body.kind == Goal::Kind::conjunction && clause.body.parts.empty()) return {};
  return " :- " + goal_text(clause.body, variables, symbols);
}

}  // namespace

std::string goal_text(const Goal& goal, Spellings variables, const Symbols& symbols) {
  if (goal.kind == Goal::Kind::call) return to_text(goal.call, variables, symbols);
  if (goal.parts.empty()) return "true";
  if (goal.kind == Goal::Kind::negation) {
    const std::string part = goal_text(goal.parts[0], variables, symbols);
    if (goal.parts[0].kind == Goal::Kind::conjunction) return "\\+(" + part + ')';
    return (goal.parts[0].kind == Goal::Kind::negation ? "\\+ " : "\\+") + part;
  }
  const bool is_conjunction = goal.kind == Goal::Kind::conjunction;
  std::string text;
  for (const Goal& part : goal.parts) {
    if (!text.empty()) text += is_conjunction ? ", " : " ; ";
    text += goal_text(part, variables, symbols);
  }
  return is_conjunction ? text : '(' + text + ')';
}

std::string instance_text(const Clause& clause, const Head& head, Spellings variables,
                          const Symbols& symbols) {
  return head_text(head, variables, symbols) + body_text(clause, variables, symbols);
}

std::string clause_text(const Clause& clause, const Symbols& symbols) {
  std::string text;
  for (const Head& head : clause.heads) {
    if (!text.empty()) text += "; ";
    if (head.probability) text += to_text(*head.probability, clause.variable_names, symbols) + "::";
    text += head_text(head, clause.variable_names, symbols);
  }
  return text + body_text(clause, clause.variable_names, symbols);
}

}  // namespace maybelog::explain
