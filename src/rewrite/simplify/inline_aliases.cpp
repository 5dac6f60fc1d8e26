// Rule sets for ontologies begin by importing each table under a new name, and name inverses of relations.
// Reading through such a rule saves a copy of every fact, and a gate for each in the lineage.
#include <algorithm>

#include "rewrite/passes.hpp"
#include "store/relation.hpp"

namespace maybelog::rewrite {
namespace {

/// Argument i of `target` is argument `from[i]` of the alias.
struct Alias {
  PredicateId target;
  std::vector<std::size_t> from;
};

std::optional<Alias> alias_in(const Rule& rule) {
  if (!rule.is_plain() || rule.body.size() != 1) return std::nullopt;
  const std::vector<Term>& head = rule.head.arguments;
  Alias alias{rule.body[0].predicate, {}};
  if (rule.body[0].arguments.size() != head.size()) return std::nullopt;
  for (const Term& argument : rule.body[0].arguments) {
    const std::size_t position =
        std::ranges::find_if(head, [&](const Term& term) { return same_argument(term, argument); }) -
        head.begin();
    if (!argument.is_variable() || position == head.size() || std::ranges::count(alias.from, position) > 0) {
      return std::nullopt;
    }
    alias.from.push_back(position);
  }
  return alias;
}

template <typename T>
std::vector<T> rearranged(const std::vector<T>& values, const std::vector<std::size_t>& from) {
  std::vector<T> result;
  result.reserve(from.size());
  for (const std::size_t position : from) result.push_back(values[position]);
  return result;
}

/// Makes every alias point past all others. One alias of a cycle stays a predicate.
void resolve_chains(std::vector<std::optional<Alias>>& aliases) {
  std::vector<bool> visited(aliases.size());
  for (std::size_t start = 0; start < aliases.size(); ++start) {
    std::vector<std::size_t> chain;
    std::size_t end = start;
    for (; aliases[end] && !visited[end]; end = index_of(aliases[end]->target)) {
      visited[end] = true;
      chain.push_back(end);
    }
    if (std::ranges::count(chain, end) > 0) aliases[end].reset();
    for (auto link = chain.rbegin(); link != chain.rend(); ++link) {
      std::optional<Alias>& alias = aliases[*link];
      if (!alias) continue;
      if (const std::optional<Alias>& next = aliases[index_of(alias->target)]) {
        alias = Alias{next->target, rearranged(alias->from, next->from)};
      }
    }
  }
}

}  // namespace

void inline_aliases(RuleSet& rules, const Database& database, bool auxiliaries_only, Budget& budget) {
  const Graph by_head = rules.rules_by_head();
  std::vector<std::optional<Alias>> aliases(rules.predicates.size());
  for (std::uint32_t predicate = 0; predicate < aliases.size(); ++predicate) {
    if (by_head.targets(predicate).size() != 1) continue;
    const Rule& rule = rules.rules[by_head.targets(predicate)[0]];
    if (auxiliaries_only && (rules.predicates[predicate].role != Role::auxiliary || rule.height > 0))
      continue;
    aliases[predicate] = alias_in(rule);
  }
  // A rule that copies a table may be there to merge its repeated rows. At the lowest level of `--depth` it
  // is all that a predicate has left, and the table seldom has any.
  for (const Rule& rule : rules.rules) {
    std::optional<Alias>& alias = aliases[index_of(rule.head.predicate)];
    if (!alias || rule.clause != nullptr || rule.is_optional) continue;
    const Predicate& target = rules[alias->target];
    const bool is_level = rules[rule.head.predicate].original != rule.head.predicate;
    if (!is_level || target.role != Role::given || Relation(database, target).repeats(budget) > 0)
      alias.reset();
  }
  resolve_chains(aliases);

  for (Rule& rule : rules.rules) {
    budget.check();
    for (Atom& atom : rule.body) {
      if (atom.is_builtin()) continue;
      if (const std::optional<Alias>& alias = aliases[index_of(atom.predicate)]) {
        atom.predicate = alias->target;
        atom.arguments = rearranged(atom.arguments, alias->from);
      }
    }
  }
  std::vector<bool> is_resolved(rules.predicates.size());
  // Answers are the rows of a set, in the order of the query's arguments. The resolver may repeat a row.
  for (const Rule& rule : rules.set_aside) is_resolved[index_of(rule.head.predicate)] = rule.is_resolved;
  for (Request& query : rules.queries) {
    const std::optional<Alias>& alias = aliases[index_of(query.predicate)];
    if (alias && rules[alias->target].role == Role::derived && !is_resolved[index_of(alias->target)] &&
        std::ranges::is_sorted(alias->from)) {
      query.predicate = alias->target;
    }
  }
}

}  // namespace maybelog::rewrite
