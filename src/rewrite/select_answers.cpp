// The answers of `query(p(a,_))` are gathered by a rule that copies them out of p. Under `--best` they may be
// millions, of which a few are listed, so the query selects its rows from p itself.
#include <algorithm>
#include <set>

#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

/// Whether it is `answer(a,X) :- p(a,X)`, with no variable repeated.
bool only_selects(const Rule& rule) {
  if (!rule.is_plain() || rule.height > 0 || rule.body.size() != 1) return false;
  std::set<VariableId> variables;
  const auto is_repeated = [&](const Term& term) {
    return term.is_variable() && !variables.insert(term.variable).second;
  };
  return std::ranges::equal(rule.head.arguments, rule.body[0].arguments, same_argument) &&
         std::ranges::none_of(rule.head.arguments, is_repeated);
}

}  // namespace

void select_answers(RuleSet& rules) {
  const Graph by_head = rules.rules_by_head();
  // Answers are the rows of a set. A table or the resolver may repeat a row.
  std::vector<bool> is_resolved(rules.predicates.size());
  for (const Rule& rule : rules.set_aside) {
    if (rule.is_resolved) is_resolved[index_of(rule.head.predicate)] = true;
  }
  std::vector<bool> is_replaced(rules.predicates.size());
  for (Request& query : rules.queries) {
    const std::span<const std::uint32_t> own = by_head.targets(index_of(query.predicate));
    if (query.is_resolved || rules[query.predicate].role != Role::auxiliary || own.size() != 1 ||
        !only_selects(rules.rules[own[0]]))
      continue;
    const Atom& source = rules.rules[own[0]].body[0];
    if (rules[source.predicate].role != Role::derived || is_resolved[index_of(source.predicate)]) continue;
    is_replaced[index_of(std::exchange(query.predicate, source.predicate))] = true;
    for (std::uint32_t column = 0; column < source.arguments.size(); ++column) {
      if (source.arguments[column].is_variable()) continue;
      query.selected_columns.push_back(column);
      query.selected_values.push_back(source.arguments[column].symbol);
    }
  }
  std::erase_if(rules.rules, [&](const Rule& rule) { return is_replaced[index_of(rule.head.predicate)]; });
}

}  // namespace maybelog::rewrite
