// An aggregate by its definition: for each subset of the goal's solutions, a rule says what the result is in
// the worlds where just those hold.
#include <algorithm>

#include "oracle/grounder.hpp"
#include "oracle/meta.hpp"
#include "oracle/terms_and_text.hpp"

namespace maybelog::oracle {
namespace {

constexpr std::size_t max_solutions = 6;

}  // namespace

bool Grounder::gathers(const Table& table) const {
  return is_aggregate(table.call) && !defined_.contains(table.call.predicate());
}

void Grounder::fill_aggregate(Table& table) {
  const Term& goal = table.call.args[1];
  // Which calls are recursive is known only once their tables are complete.
  solve({{&goal}}, table, [](Attempt&) {});
  if (!stale_.empty()) return;
  if (calls_itself(table)) throw Declined("an aggregate depends on itself");

  struct Solution {
    Term binding;
    Term item;
    std::size_t atom;
  };
  std::vector<Solution> solutions;
  solve({.goals = {&goal}, .lists_proofs = true}, table, [&](Attempt& solved) {
    const Term binding = substitute({"binding", variables_bound_by(goal)}, solved.bindings);
    const Term item = substitute(gathered_by(table.call), solved.bindings);
    if (!binding.is_ground() || !item.is_ground()) throw Declined("a solution is not ground");
    auto same = std::ranges::find(solutions, binding, &Solution::binding);
    if (same == solutions.end() || table.call.name == "findall")
      same = solutions.insert(solutions.end(), {binding, item, add_atom(item)});
    solved.rule.head = same->atom;
    table.rules.push_back(solved.rule);
  });
  if (solutions.size() > max_solutions) throw Declined("too many solutions");

  for (std::size_t subset = 0; subset < std::size_t{1} << solutions.size(); ++subset) {
    Ground::Rule rule;
    std::vector<Term> items;
    for (std::size_t i = 0; i < solutions.size(); ++i) {
      const bool holds = (subset >> i & 1) != 0;
      (holds ? rule.positive : rule.negative).push_back(solutions[i].atom);
      if (holds) items.push_back(solutions[i].item);
    }
    const std::optional<Term> result = result_of(table.call, items);
    if (!result) continue;
    rule.head = add_answer(table, {table.call.name, {table.call.args[0], goal, *result}});
    table.rules.push_back(rule);
  }
}

/// An atom for each proof. A recursive call may have no end of them, so it gives each answer once.
std::vector<std::size_t> Grounder::proofs_of(const Term& goal, Table& caller) {
  const Table& table = table_for(goal, caller);
  std::vector<std::size_t> atoms;
  if (calls_itself(table)) {
    atoms = table.answers;
    std::ranges::sort(atoms, precedes, [&](std::size_t atom) -> const Term& { return result_.atoms[atom]; });
    return atoms;
  }
  for (const Clause& clause : written_) {
    if (has_aggregate_head(clause) && clause.heads[0].atom.name == goal.name)
      throw Declined("groups have no order");
  }
  resolve(table.call, true, caller, [&](const Term& answer, Ground::Rule rule) {
    rule.head = atoms.emplace_back(add_atom(answer));
    caller.rules.push_back(std::move(rule));
  });
  return atoms;
}

}  // namespace maybelog::oracle
