#include "explain/proofs/prune.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "explain/proofs/proof_space.hpp"

namespace maybelog::explain {
namespace {

/// Each pair of a derivation's literals is tried, so longer ones stay as they are.
constexpr std::size_t max_pruned_length = 64;
/// Enough for a few steps up a taxonomy.
constexpr std::size_t max_atoms_searched = 16;

/// From each atom to the nodes that are one of its derivations all alone, in rising order.
Graph find_sufficient(const Lineage& graph) {
  Graph sufficient;
  std::vector<std::uint32_t> nodes;
  for (std::uint32_t atom = 0; atom < graph.atom_count(); ++atom) {
    nodes.clear();
    for (const Derivation derivation : graph.derivations(AtomId{atom})) {
      if (derivation.size() == 1) nodes.push_back(node_of(derivation[0]));
    }
    std::ranges::sort(nodes);
    for (const std::uint32_t node : nodes) sufficient.add_edge(node);
    sufficient.end_vertex();
  }
  return sufficient;
}

/// Whether `premise` alone gives the atom, by a short search through `sufficient`.
bool gives(Literal premise, AtomId atom, const Graph& sufficient) {
  std::array<AtomId, max_atoms_searched> met{atom};
  std::size_t met_count = 1;
  for (std::size_t next = 0; next < met_count; ++next) {
    const auto nodes = sufficient.targets(index_of(met[next]));
    if (std::ranges::binary_search(nodes, node_of(premise))) return true;
    for (const std::uint32_t node : nodes.first(std::min(nodes.size(), met.size() - met_count))) {
      if (!literal_at(node).is_coin()) met[met_count++] = literal_at(node).atom();
    }
  }
  return false;
}

/// One at a time, so that of two literals which follow from each other one stays.
void drop_implied(std::vector<Literal>& literals, const Graph& sufficient) {
  if (literals.size() > max_pruned_length) return;
  for (std::size_t i = literals.size(); i-- > 0;) {
    if (!is_positive_atom(literals[i])) continue;
    const auto implies_it = [&](Literal other) {
      return other != literals[i] && gives(other, literals[i].atom(), sufficient);
    };
    if (std::ranges::any_of(literals, implies_it)) literals.erase(literals.begin() + i);
  }
}

}  // namespace

Lineage prune(const Lineage& graph, Budget& budget) {
  const Graph sufficient = find_sufficient(graph);
  Pacer pacer(budget);
  Lineage pruned;
  pruned.probabilities.append(graph.probabilities);
  std::vector<AtomId> met{ProofSpace::goal};
  std::vector<AtomId> names(graph.atom_count(), AtomId{0});
  std::vector<Literal> literals;
  for (std::size_t next = 0; next < met.size(); ++next) {
    for (const Derivation derivation : graph.derivations(met[next])) {
      pacer.step(derivation.size());
      if (std::ranges::count(derivation, Literal(met[next])) > 0) continue;
      literals.assign(derivation.begin(), derivation.end());
      drop_implied(literals, sufficient);
      for (Literal& literal : literals) {
        if (!is_positive_atom(literal)) continue;
        AtomId& name = names[index_of(literal.atom())];
        if (name == AtomId{0}) {
          met.push_back(literal.atom());
          name = id_at<AtomId>(met.size());
        }
        literal = Literal(name);
      }
      pruned.add_derivation(literals);
    }
    pruned.end_atom();
  }
  return pruned;
}

// Atoms are numbered from the goal downwards, so one pass hands each bundle down.
std::vector<std::uint32_t> find_bundles(const Lineage& graph) {
  std::vector<std::uint32_t> uses(node_limit(graph));
  for (const Literal literal : graph.literals) ++uses[node_of(literal)];
  std::vector<std::uint32_t> bundles(uses.size());
  std::iota(bundles.begin(), bundles.end(), 0);
  std::uint32_t unused = bundles.size();
  for (std::uint32_t atom = 0; atom < graph.atom_count(); ++atom) {
    const Literal head(AtomId{atom});
    const bool is_single_step = is_conjunction(graph, head);
    for (const Derivation derivation : graph.derivations(head.atom())) {
      const std::uint32_t bundle = is_single_step ? bundles[node_of(head)] : unused++;
      for (const Literal literal : derivation) {
        if (uses[node_of(literal)] == 1) bundles[node_of(literal)] = bundle;
      }
    }
  }
  std::vector<std::uint32_t> of_coins;
  for (std::uint32_t coin = 0; coin < graph.coin_count(); ++coin)
    of_coins.push_back(bundles[node_of(Literal(CoinId{coin}))]);
  return of_coins;
}

}  // namespace maybelog::explain
