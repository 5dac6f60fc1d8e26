// `q(X) :- a(X,Y), b(Y), c(X,Z), d(Z)` has an instance for each Y and Z together. As the conjunction of "some
// Y" and "some Z" it has one for each Y and one for each Z, and its lineage shows the independence that
// counting would otherwise have to find again.
#include <algorithm>
#include <map>

#include "rewrite/magic/modes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

/// The search for a group is cubic in the body.
constexpr std::size_t max_body = 64;

/// The atoms that mention one variable, and the variables that they share with the rest of the rule.
struct Group {
  std::vector<Atom> atoms;
  std::vector<Atom> rest;
  std::vector<Term> shared;
};

/// A group is worth a rule if it cannot have more facts than one of its atoms has. So is a step of a chain
/// over recursive predicates: those fill up, until there are far more paths than pairs.
std::optional<Group> group_of(const Rule& rule, VariableId variable, const std::vector<bool>& recursive) {
  if (rule.head.mentions(variable)) return std::nullopt;
  Group group;
  for (const Atom& atom : rule.body) (atom.mentions(variable) ? group.atoms : group.rest).push_back(atom);
  if (!std::ranges::all_of(group.atoms, &Atom::must_hold) ||
      std::ranges::none_of(group.rest, &Atom::must_hold))
    return std::nullopt;

  std::map<VariableId, Term> shared;
  for (const Atom& atom : group.atoms) {
    atom.for_each_variable([&](const Term& term) {
      const auto uses = [&](const Atom& other) { return other.mentions(term.variable); };
      if (uses(rule.head) || std::ranges::any_of(group.rest, uses)) shared.emplace(term.variable, term);
    });
  }
  for (const auto& entry : shared) group.shared.push_back(entry.second);
  const auto covers = [&](const Atom& atom) {
    return std::ranges::all_of(group.shared, [&](const Term& term) { return atom.mentions(term.variable); });
  };
  const auto is_recursive = [&](const Atom& atom) { return recursive[index_of(atom.predicate)]; };
  const bool is_dense_step = group.shared.size() == 2 && std::ranges::all_of(group.atoms, is_recursive);
  if (!is_dense_step && std::ranges::none_of(group.atoms, covers)) return std::nullopt;
  return group;
}

std::optional<Group> smallest_group(const Rule& rule, const std::vector<bool>& recursive) {
  std::optional<Group> smallest;
  for (std::size_t variable = 0; variable < rule.variable_count(); ++variable) {
    std::optional<Group> group = group_of(rule, id_at<VariableId>(variable), recursive);
    if (group && (!smallest || group->atoms.size() < smallest->atoms.size())) smallest = std::move(group);
  }
  return smallest;
}

/// By predicate, whether it is recursive or a level of one that is.
std::vector<bool> find_recursive(const RuleSet& rules) {
  const Graph graph = rules.dependencies();
  const Components strata = strong_components(graph);
  std::vector<bool> recursive;
  for (const Predicate& predicate : rules.predicates) {
    const std::uint32_t original = index_of(predicate.original);
    const auto is_in_stratum = [&](std::uint32_t used) {
      return strata.of_vertex[used] == strata.of_vertex[original];
    };
    recursive.push_back(std::ranges::any_of(graph.targets(original), is_in_stratum));
  }
  return recursive;
}

}  // namespace

void factor_bodies(RuleSet& rules, Budget& budget) {
  const std::vector<bool> procedural = find_procedural(rules);
  std::vector<bool> recursive = find_recursive(rules);
  std::vector<Rule> factors;
  for (Rule& rule : rules.rules) {
    const bool has_coin_per_grounding = rule.toss && !rules.choices[rule.toss->choice].variables.empty();
    if (procedural[index_of(rule.head.predicate)] || has_coin_per_grounding) continue;
    while (rule.body.size() > 1 && rule.body.size() <= max_body) {
      budget.check();
      std::optional<Group> group = smallest_group(rule, recursive);
      if (!group) break;
      const SymbolId name = rules[rule.head.predicate].signature.name;
      const PredicateId factor = rules.add_predicate(Role::auxiliary, name, group->shared.size());
      recursive.push_back(false);
      const Atom head{factor, std::move(group->shared), group->atoms[0].location};
      // It goes first, so that it still stands to the left of any test that one of its atoms protected.
      rule.body = std::move(group->rest);
      rule.body.insert(rule.body.begin(), head);
      factors.push_back({head, std::move(group->atoms), rule.clause});
    }
  }
  rules.rules.insert(rules.rules.end(), factors.begin(), factors.end());
}

}  // namespace maybelog::rewrite
