#include "explain/proofs/dual_ascent.hpp"

#include <algorithm>

namespace maybelog::explain {

Layers::Layers(const Lineage& graph)
    : index(graph), first_derivations(graph.atom_count() + 1), levels(layers(atom_graph(graph)).of_vertex) {
  for (const AtomId head : index.heads) ++first_derivations[index_of(head) + 1];
  for (std::size_t atom = 0; atom < graph.atom_count(); ++atom)
    first_derivations[atom + 1] += first_derivations[atom];
}

// The highest literal goes first: a path is then paid for edge after edge, and not all at once.
DualAscent::DualAscent(const Lineage& graph, const Layers& layers, Budget& budget)
    : layers_(layers),
      pacer_(budget),
      starts_{0},
      nodes_(node_limit(graph)),
      cursors_(layers.index.bodies.size()),
      tops_(graph.atom_count()) {
  const auto level = [&](Literal literal) {
    return literal.is_coin() ? 0 : 1 + layers.levels[index_of(literal.atom())];
  };
  for (const Derivation body : layers.index.bodies) {
    for (const Literal literal : body) {
      if (is_constant(literal)) continue;
      const auto is_lower = [&](Literal other) { return level(other) < level(literal); };
      literals_.insert(std::find_if(literals_.begin() + starts_.back(), literals_.end(), is_lower), literal);
    }
    starts_.push_back(literals_.size());
  }
}

void DualAscent::run(std::span<const Cost> costs) {
  costs_ = costs;
  now_ = 0;
  std::ranges::fill(nodes_, Node{});
  demand(Literal(ProofSpace::goal));
  while (true) {
    if (!unstarted_.empty()) {
      const AtomId atom = unstarted_.back();
      unstarted_.pop_back();
      start(atom);
    } else if (!fresh_.empty()) {
      wake_waiters(fresh_.front());
      fresh_.pop();
    } else if (!payments_.empty()) {
      now_ = payments_.top().first;
      nodes_[payments_.top().second].holds_at = now_;
      fresh_.push(payments_.top().second);
      payments_.pop();
    } else {
      return;
    }
  }
}

Cost DualAscent::duration(AtomId atom) const {
  const Node& node = nodes_[node_of(Literal(atom))];
  return node.holds_at == impossible ? impossible : node.holds_at - node.demanded_at;
}

void DualAscent::start(AtomId atom) {
  const auto is_barred = [&](Literal literal) {
    return literal.is_coin() && costs_[index_of(literal.coin())] == impossible;
  };
  const std::uint32_t end = layers_.first_derivations[index_of(atom) + 1];
  for (std::uint32_t derivation = layers_.first_derivations[index_of(atom)]; derivation < end; ++derivation) {
    if (std::ranges::any_of(layers_.index.bodies[derivation], is_barred)) continue;
    cursors_[derivation].next_literal = starts_[derivation];
    advance(derivation);
  }
}

void DualAscent::advance(std::uint32_t derivation) {
  pacer_.step();
  Cursor& cursor = cursors_[derivation];
  for (; cursor.next_literal < starts_[derivation + 1]; ++cursor.next_literal) {
    const Literal literal = literals_[cursor.next_literal];
    Node& node = nodes_[node_of(literal)];
    if (node.holds_at != impossible) continue;
    cursor.next_waiter = std::exchange(node.first_waiter, derivation);
    if (node.demanded_at == impossible) demand(literal);
    return;
  }
  const AtomId head = layers_.index.heads[derivation];
  Node& node = nodes_[node_of(Literal(head))];
  if (node.holds_at != impossible) return;
  node.holds_at = now_;
  tops_[index_of(head)] = derivation;
  fresh_.push(node_of(Literal(head)));
}

void DualAscent::demand(Literal literal) {
  nodes_[node_of(literal)].demanded_at = now_;
  if (!literal.is_coin()) return unstarted_.push_back(literal.atom());
  payments_.emplace(plus(now_, costs_[index_of(literal.coin())]), node_of(literal));
}

void DualAscent::wake_waiters(std::uint32_t node) {
  for (std::uint32_t waiter = nodes_[node].first_waiter; waiter != none;)
    advance(std::exchange(waiter, cursors_[waiter].next_waiter));
}

}  // namespace maybelog::explain
