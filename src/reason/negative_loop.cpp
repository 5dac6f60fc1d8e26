#include "reason/negative_loop.hpp"

#include <algorithm>
#include <unordered_map>

#include <fmt/core.h>

#include "lineage/structure.hpp"
#include "program/print.hpp"

namespace maybelog::reason {
namespace {

/// A longer loop is shown by its start.
constexpr std::size_t max_atoms_shown = 50;

/// A shortest cycle through `start`, from the vertex before it. Requires that there is one.
std::vector<std::uint32_t> shortest_cycle(const Graph& graph, std::uint32_t start) {
  std::unordered_map<std::uint32_t, std::uint32_t> before;
  std::vector<std::uint32_t> queue{start};
  for (std::size_t next = 0; !before.contains(start); ++next) {
    for (const std::uint32_t target : graph.targets(queue[next])) {
      if (before.emplace(target, queue[next]).second) queue.push_back(target);
    }
  }
  std::vector<std::uint32_t> cycle;
  for (std::uint32_t vertex = before[start]; vertex != start; vertex = before[vertex])
    cycle.push_back(vertex);
  cycle.push_back(start);
  std::reverse(cycle.begin() + 1, cycle.end());
  return cycle;
}

std::string spell_out(std::span<const Fact> loop, const Model& model, const Symbols& symbols) {
  std::vector<std::string> steps;
  std::string negations;
  // The walk ends on the atom where it began.
  const auto is_shown = [&](Fact fact) { return model.rules[fact.predicate].role == Role::derived; };
  const std::size_t first = std::ranges::find_if(loop, is_shown) - loop.begin();
  for (std::size_t i = first; i <= first + loop.size(); ++i) {
    const Fact fact = loop[i % loop.size()];
    if (model.rules[fact.predicate].role == Role::absence) negations += "\\+";
    if (!is_shown(fact)) continue;
    std::string step = std::exchange(negations, {});
    print_atom(step, model.rules[fact.predicate].signature.name, model.relation(fact.predicate).row(fact.row),
               symbols);
    steps.push_back(std::move(step));
  }
  std::string text = steps[0];
  for (std::size_t i = 1; i < std::min(steps.size(), max_atoms_shown); ++i) text += " <- " + steps[i];
  if (steps.size() > max_atoms_shown) text += fmt::format(" <- ... ({} atoms in all)", steps.size() - 1);
  return text;
}

/// Where a rule for `user` negates what `absent` stands for.
Location place_of_negation(PredicateId user, PredicateId absent, const RuleSet& rules) {
  for (const Rule& rule : rules.rules) {
    if (rule.head.predicate != user) continue;
    for (const Atom& atom : rule.body) {
      if (!atom.is_builtin() && atom.predicate == absent) return atom.location;
    }
  }
  return {};
}

}  // namespace

bool may_loop_through_negation(const RuleSet& rules) {
  return !std::ranges::all_of(rules.negations, &Negation::is_stratified);
}

void refuse_negative_loop(const Lineage& lineage, std::span<const Literal> roots, const Model& model,
                          const Numbering& numbering, const Symbols& symbols) {
  const Graph graph = atom_graph(lineage);
  std::vector<std::uint32_t> root_atoms;
  for (const Literal root : roots) {
    if (!root.is_coin()) root_atoms.push_back(index_of(root.atom()));
  }
  const std::vector<bool> reached = reachable(graph, root_atoms);
  const Components components = strong_components(graph);
  for (std::uint32_t atom = 0; atom < graph.size(); ++atom) {
    const auto closes_loop = [&](Literal literal) {
      return literal.is_negated() && !literal.is_coin() &&
             components.of_vertex[index_of(literal.atom())] == components.of_vertex[atom];
    };
    if (!reached[atom] || std::ranges::none_of(lineage.literals_of(AtomId{atom}), closes_loop)) continue;
    std::vector<Fact> loop;
    for (const std::uint32_t vertex : shortest_cycle(graph, atom))
      loop.push_back(*numbering.fact(Literal(AtomId{vertex})));
    fail(
        place_of_negation(loop[0].predicate, loop[1].predicate, model.rules),
        "a loop through negation has no probability: " + spell_out(loop, model, symbols),
        "no atom may depend on its own negation; a time step or a level in its arguments can break the loop");
  }
}

}  // namespace maybelog::reason
