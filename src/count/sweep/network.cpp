#include "count/sweep/network.hpp"

#include <algorithm>
#include <optional>

#include "base/components.hpp"
#include "base/disjoint_sets.hpp"
#include "base/id_map.hpp"
#include "count/sweep/clusters.hpp"
#include "count/sweep/node_splitting.hpp"
#include "count/sweep/state.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::sweep {
namespace {

/// Reads each derivation as an edge: its largest atom is the tail, and the other literals are the condition.
class Roles {
 public:
  explicit Roles(const Lineage& lineage)
      : lineage_(lineage), sizes_(lineage.atom_count(), too_large), is_network_(lineage.atom_count(), true) {
    const Components components = strong_components(atom_graph(lineage));
    for (std::uint32_t component = 0; component < components.size(); ++component) {
      classify(components.members.targets(component));
    }
  }

  /// Whether all derivations that the literal rests on are edges.
  bool is_network(Literal literal) const {
    return literal.is_coin() || is_network_[index_of(literal.atom())];
  }

  /// The derivation's largest atom, or null if it has none.
  const Literal* tail_of(Derivation derivation) const {
    const Literal* tail = nullptr;
    for (const Literal& literal : derivation) {
      if (is_positive_atom(literal) && (tail == nullptr || size_of(literal) > size_of(*tail)))
        tail = &literal;
    }
    return tail;
  }

  /// The sets of atoms that edges join.
  DisjointSets connected_parts() const {
    DisjointSets parts;
    parts.reset(lineage_.atom_count());
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      if (!is_network_[head]) continue;
      for (const Derivation derivation : lineage_.derivations(AtomId{head})) {
        if (const Literal* tail = tail_of(derivation)) parts.join(head, index_of(tail->atom()));
      }
    }
    return parts;
  }

 private:
  static constexpr std::uint32_t too_large = largest_condition + 1;

  std::uint32_t size_of(Literal literal) const {
    return literal.is_coin() ? 0 : sizes_[index_of(literal.atom())];
  }

  bool is_edge(Derivation derivation) const {
    if (derivation.size() > largest_condition) return false;
    const Literal* tail = tail_of(derivation);
    return std::ranges::all_of(derivation, [&](const Literal& literal) {
      return &literal == tail ? is_network(literal) : size_of(literal) < too_large;
    });
  }

  /// Components come inputs first. An atom on a cycle uses one that is still `too_large`, and so stays that.
  void classify(std::span<const std::uint32_t> component) {
    bool all_edges = true;
    for (const std::uint32_t atom : component) {
      for (const Derivation derivation : lineage_.derivations(AtomId{atom})) all_edges &= is_edge(derivation);
      std::uint32_t size = 0;
      for (const Literal literal : lineage_.literals_of(AtomId{atom})) {
        size = std::min(too_large, size + 1 + size_of(literal));
      }
      sizes_[atom] = size;
    }
    for (const std::uint32_t atom : component) is_network_[atom] = all_edges;
  }

  const Lineage& lineage_;
  std::vector<std::uint32_t> sizes_;  ///< By atom: the literals it unfolds to, up to `too_large`
  std::vector<bool> is_network_;
};

class NetworkBuilder {
 public:
  NetworkBuilder(const Piece& piece, const Roles& roles, std::span<const std::uint32_t> uses)
      : piece_(piece), roles_(roles), uses_(uses) {}

  void add_target(std::size_t root, Literal literal) {
    const std::optional<Derivation> body = as_node_and_coin(literal.positive());
    if (!body) return network_.targets.push_back({root, node_for(literal.positive()), literal.is_negated()});
    const Literal condition = body->front().is_coin() ? body->front() : body->back();
    const Chance& chance = piece_.chance(condition.coin());
    network_.targets.push_back({root, node_for(*roles_.tail_of(*body)), literal.is_negated(),
                                condition.is_negated() ? !chance : chance});
  }

  std::optional<Network> finish(std::span<const Literal> evidence, Work& work) && {
    for (const Literal literal : evidence) {
      if (is_positive_atom(literal)) {
        network_.required.push_back(node_for(literal));
      } else {
        network_.forbidden.push_back(node_for(!literal));
      }
    }
    while (!pending_.empty()) {
      const AtomId atom = pending_.back();
      pending_.pop_back();
      work.spend(4 * piece_.lineage.literals_of(atom).size());
      add_edges_into(atom);
    }
    split_nodes(piece_.lineage, edges_, network_.node_count);
    std::optional<std::vector<Network::Cluster>> clusters = form_clusters(piece_, edges_, work);
    if (!clusters) return std::nullopt;
    network_.clusters = std::move(*clusters);
    return std::move(network_);
  }

 private:
  /// The atom's derivation, if it has just one, of an atom and a coin that nothing else uses. Such a root
  /// needs no node of its own.
  std::optional<Derivation> as_node_and_coin(Literal atom) const {
    if (!is_conjunction(piece_.lineage, atom)) return std::nullopt;
    const Derivation body = piece_.lineage.literals_of(atom.atom());
    const auto is_own_coin = [&](Literal literal) {
      return literal.is_coin() && uses_[node_of(literal)] == 1 &&
             piece_.lineage.choice(literal.coin()) == ChoiceId::none;
    };
    const bool fits = uses_[node_of(atom)] == 1 && body.size() == 2 && roles_.tail_of(body) != nullptr &&
                      std::ranges::any_of(body, is_own_coin);
    return fits ? std::optional(body) : std::nullopt;
  }

  Network::Node node_for(Literal literal) {
    std::uint32_t& node = nodes_[literal.code()];
    if (node != IdMap::none) return node;
    node = network_.node_count++;
    if (is_positive_atom(literal) && literal != Literal::never()) {
      pending_.push_back(literal.atom());
    } else {
      edges_.push_back({{Network::source, node}, {literal}});
    }
    return node;
  }

  void add_edges_into(AtomId atom) {
    for (const Derivation derivation : piece_.lineage.derivations(atom)) {
      const Literal* tail = roles_.tail_of(derivation);
      ConditionalEdge conditional{
          {tail == nullptr ? Network::source : node_for(*tail), node_for(Literal(atom))}};
      for (const Literal& literal : derivation) {
        if (&literal != tail) conditional.condition.push_back(literal);
      }
      edges_.push_back(std::move(conditional));
    }
  }

  const Piece& piece_;
  const Roles& roles_;
  std::span<const std::uint32_t> uses_;
  Network network_;
  IdMap nodes_;  ///< By literal
  std::vector<AtomId> pending_;
  std::vector<ConditionalEdge> edges_;
};

/// The literals whose conjunction this one is.
std::vector<Literal> conjuncts(const Lineage& lineage, Literal literal) {
  if (literal == Literal::always()) return {};
  if (!is_conjunction(lineage, literal)) return {literal};
  const std::span<const Literal> literals = lineage.literals_of(literal.atom());
  return {literals.begin(), literals.end()};
}

class Finder {
 public:
  explicit Finder(Attempt& attempt) : attempt_(attempt), piece_(attempt.piece) {}

  Networks run() && {
    if (!are_networks(evidence_)) return {};
    DisjointSets parts = roles_.connected_parts();
    std::vector<std::pair<std::uint32_t, std::uint32_t>> members;
    for (std::uint32_t root = 0; root < piece_.roots.size(); ++root) {
      const Literal literal = piece_.roots[root];
      if (!attempt_.is_open(root)) continue;
      if (roles_.is_network(literal)) {
        members.emplace_back(parts.first(literal.is_coin() ? 0 : index_of(literal.atom())), root);
      } else {
        add_conjunction(root);
      }
    }
    const Graph groups(piece_.lineage.atom_count(), members);
    for (std::uint32_t group = 0; group < groups.size(); ++group) add_shared(groups.targets(group));
    return std::move(found_);
  }

 private:
  bool are_networks(std::span<const Literal> literals) const {
    return std::ranges::all_of(literals, [&](Literal literal) { return roles_.is_network(literal); });
  }

  void add_shared(std::span<const std::uint32_t> roots) {
    if (roots.empty()) return;
    NetworkBuilder builder(piece_, roles_, uses_);
    for (const std::uint32_t root : roots) builder.add_target(root, piece_.roots[root]);
    if (std::optional<Network> network = std::move(builder).finish(evidence_, attempt_.work)) {
      found_.shared.push_back(std::move(*network));
    }
  }

  void add_conjunction(std::size_t root) {
    const std::vector<Literal> literals = conjuncts(piece_.lineage, piece_.roots[root].positive());
    if (literals.size() > State::size || !are_networks(literals)) return;
    Conjunction conjunction{root, piece_.roots[root].is_negated()};
    std::vector<Literal> given = evidence_;
    for (const Literal literal : literals) {
      NetworkBuilder builder(piece_, roles_, uses_);
      builder.add_target(root, literal);
      std::optional<Network> network = std::move(builder).finish(given, attempt_.work);
      if (!network) return;
      conjunction.stages.push_back(std::move(*network));
      given.push_back(literal);
    }
    found_.conjunctions.push_back(std::move(conjunction));
  }

  Attempt& attempt_;
  const Piece& piece_;
  const Roles roles_{piece_.lineage};
  const std::vector<std::uint32_t> uses_ = count_uses(piece_);
  const std::vector<Literal> evidence_ = conjuncts(piece_.lineage, piece_.given);
  Networks found_;
};

}  // namespace

Networks find_networks(Attempt& attempt) {
  attempt.work.spend(2 * attempt.piece.size());
  return Finder(attempt).run();
}

}  // namespace maybelog::count::sweep
