#include "oracle/shrink.hpp"

#include "oracle/meta.hpp"

namespace maybelog::oracle {
namespace {

template <class Item>
std::vector<Item> without(std::vector<Item> items, std::size_t index) {
  items.erase(items.begin() + index);
  return items;
}

std::vector<Term> simpler_goals(const Term& goal) {
  std::vector<Term> simpler = goal.is_connective() ? goal.args : std::vector<Term>{};
  for (const GoalArgument part : goal_arguments(goal)) {
    for (const Term& replacement : simpler_goals(goal.args[part.position]))
      simpler.emplace_back(goal).args[part.position] = replacement;
  }
  return simpler;
}

std::vector<Clause> simpler_clauses(const Clause& clause) {
  std::vector<Clause> simpler;
  for (std::size_t head = 0; head < clause.heads.size() && clause.heads.size() > 1; ++head) {
    simpler.push_back({without(clause.heads, head), clause.body});
  }
  if (clause.heads.size() == 1 && clause.heads[0].probability) {
    simpler.push_back({{{clause.heads[0].atom}}, clause.body});
  }
  for (std::size_t goal = 0; goal < clause.body.size(); ++goal) {
    simpler.push_back({clause.heads, without(clause.body, goal)});
    for (const Term& replacement : simpler_goals(clause.body[goal])) {
      simpler.emplace_back(clause).body[goal] = replacement;
    }
  }
  return simpler;
}

/// The programs that differ from this one by a step at this clause, the boldest first.
std::vector<Clauses> simpler_programs(const Clauses& clauses, std::size_t index) {
  std::vector<Clauses> simpler{without(clauses, index)};
  for (const Clause& clause : simpler_clauses(clauses[index])) simpler.emplace_back(clauses)[index] = clause;
  return simpler;
}

}  // namespace

Clauses shrink(Clauses clauses, const std::function<bool(const Clauses&)>& still_fails) {
  for (bool has_shrunk = true; has_shrunk;) {
    has_shrunk = false;
    for (std::size_t index = clauses.size(); index-- > 0;) {
      for (const Clauses& candidate : simpler_programs(clauses, index)) {
        if (!still_fails(candidate)) continue;
        clauses = candidate;
        has_shrunk = true;
        break;
      }
    }
  }
  return clauses;
}

}  // namespace maybelog::oracle
