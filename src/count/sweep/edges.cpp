#include "count/sweep/edges.hpp"

#include <algorithm>

#include "base/components.hpp"
#include "base/id_map.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::sweep {
namespace {

using Edge = EdgeList::Edge;
using Test = EdgeList::Test;

/// For each literal that is read.
constexpr std::uint64_t listing_work = 10;

class EdgeLister {
 public:
  EdgeLister(const Piece& piece, const Roles& roles) : piece_(piece), roles_(roles) {}

  EdgeList run(std::span<const std::uint32_t> roots, Work& work) && {
    for (const std::uint32_t root : roots) list_.roots.push_back(ask(piece_.roots[root]));
    for (const Literal literal : conjuncts_of(piece_.lineage, piece_.given)) observe(ask(literal));
    for (VariableId head = 0; head < list_.vertices.size(); ++head) {
      if (!list_.vertices[head].literal.is_coin()) add_edges_into(head, work);
    }
    choose_guesses();

    // A path to the goal need not pass through it.
    const VariableId first_root = list_.roots.front().variable;
    if (!list_.vertices[first_root].is_guessed) {
      std::erase_if(list_.edges, [&](const Edge& edge) { return edge.tail == first_root; });
    }
    for (Edge& edge : list_.edges) {
      if (edge.tail != no_variable && !needs_tail(edge)) {
        edge.condition.push_back({std::exchange(edge.tail, no_variable), true});
      }
      edge.sort_condition();
    }
    return std::move(list_);
  }

 private:
  Test test_of(Literal literal) {
    VariableId& variable = variables_[node_of(literal)];
    if (variable == IdMap::none) {
      variable = static_cast<VariableId>(list_.vertices.size());
      EdgeList::Vertex& vertex = list_.vertices.emplace_back();
      vertex.literal = literal.positive();
      if (literal.is_coin() && piece_.lineage.choice(literal.coin()) == ChoiceId::none)
        vertex.chance = piece_.chance(literal.coin());
    }
    return {variable, !literal.is_negated()};
  }
  Test ask(Literal literal) {
    const Test test = test_of(literal);
    list_.vertices[test.variable].is_asked = true;
    return test;
  }
  void observe(Test test) {
    std::optional<bool>& observed = list_.vertices[test.variable].observed;
    list_.is_contradictory |= observed == !test.value;
    observed = test.value;
  }

  void add_edges_into(VariableId head, Work& work) {
    const AtomId atom = list_.vertices[head].literal.atom();
    if (piece_.lineage.literals_of(atom).empty()) observe({head, false});
    for (const Derivation derivation : piece_.lineage.derivations(atom)) {
      work.spend(listing_work * derivation.size());
      const Literal* tail = roles_.tail_of(atom, derivation);
      Edge edge{head, tail == nullptr ? no_variable : test_of(*tail).variable};
      for (const Literal& literal : derivation) {
        if (&literal != tail) edge.condition.push_back(test_of(literal));
      }
      list_.edges.push_back(std::move(edge));
    }
  }

  /// A guess can be checked only against the guesses of all that the atom rests on.
  void choose_guesses() {
    std::vector<VariableId> needed;
    for (VariableId variable = 0; variable < list_.vertices.size(); ++variable) {
      const EdgeList::Vertex& vertex = list_.vertices[variable];
      if (vertex.literal.is_coin() || vertex.observed || (vertex.is_asked && list_.roots.size() > 1)) {
        needed.push_back(variable);
      }
    }
    std::vector<Graph::Edge> tails;
    for (const Edge& edge : list_.edges) {
      if (edge.tail != no_variable) tails.emplace_back(edge.head, edge.tail);
      for (const Test test : edge.condition) needed.push_back(test.variable);
    }
    const std::vector<bool> guessed = reachable(Graph(list_.vertices.size(), tails), std::move(needed));
    for (VariableId variable = 0; variable < guessed.size(); ++variable) {
      list_.vertices[variable].is_guessed = guessed[variable];
    }
  }

  bool needs_tail(const Edge& edge) const {
    const EdgeList::Vertex& head = list_.vertices[edge.head];
    const EdgeList::Vertex& tail = list_.vertices[edge.tail];
    if (head.observed == false || tail.observed == false) return false;  // No path takes this edge.
    return !tail.is_guessed || roles_.share_a_cycle(head.literal.atom(), tail.literal.atom());
  }

  const Piece& piece_;
  const Roles& roles_;
  EdgeList list_;
  IdMap variables_;  ///< By `node_of`
};

}  // namespace

void EdgeList::Edge::sort_condition() {
  std::ranges::sort(condition);
  condition.erase(std::unique(condition.begin(), condition.end()), condition.end());
}

EdgeList list_edges(const Piece& piece, const Roles& roles, std::span<const std::uint32_t> roots,
                    Work& work) {
  return EdgeLister(piece, roles).run(roots, work);
}

}  // namespace maybelog::count::sweep
