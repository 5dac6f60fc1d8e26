#include "lineage/structure.hpp"

#include <utility>

#include "base/id_map.hpp"

namespace maybelog {

std::vector<Literal> conjuncts_of(const Lineage& lineage, Literal literal) {
  std::vector<Literal> conjuncts;
  std::vector<Literal> pending{literal};
  IdMap opened(lineage.atom_count());
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const Literal part = pending[next];
    if (!is_conjunction(lineage, part)) {
      if (part != Literal::always()) conjuncts.push_back(part);
    } else if (std::exchange(opened[index_of(part.atom())], 0) == IdMap::none) {
      const Derivation body = lineage.literals_of(part.atom());
      pending.insert(pending.end(), body.begin(), body.end());
    }
  }
  return conjuncts;
}

std::vector<std::uint32_t> count_uses(const Piece& piece) {
  std::vector<std::uint32_t> uses(node_limit(piece.lineage));
  for (const Literal literal : piece.lineage.literals) ++uses[node_of(literal)];
  for (const Literal root : piece.roots) ++uses[node_of(root)];
  ++uses[node_of(piece.given)];
  return uses;
}

std::vector<AtomId> inputs_first(const Lineage& lineage) {
  std::vector<AtomId> order;
  order.reserve(lineage.atom_count());
  std::vector<bool> met(lineage.atom_count());
  std::vector<std::pair<AtomId, std::span<const Literal>>> path;
  const auto meet = [&](AtomId atom) {
    if (met[index_of(atom)]) return;
    met[index_of(atom)] = true;
    path.emplace_back(atom, lineage.literals_of(atom));
  };
  for (std::size_t start = 0; start < lineage.atom_count(); ++start) {
    meet(id_at<AtomId>(start));
    while (!path.empty()) {
      auto& [atom, rest] = path.back();
      if (rest.empty()) {
        order.push_back(atom);
        path.pop_back();
        continue;
      }
      const Literal literal = rest.front();
      rest = rest.subspan(1);
      if (!literal.is_coin()) meet(literal.atom());
    }
  }
  return order;
}

std::vector<AtomId> cycle_breakers(const Lineage& lineage) {
  std::vector<AtomId> breakers;
  std::vector<bool> done(lineage.atom_count());
  const auto is_pending = [&](Literal literal) {
    return !literal.is_coin() && !done[index_of(literal.atom())];
  };
  for (const AtomId atom : inputs_first(lineage)) {
    if (std::ranges::any_of(lineage.literals_of(atom), is_pending)) breakers.push_back(atom);
    done[index_of(atom)] = true;
  }
  return breakers;
}

std::vector<std::uint32_t> find_heights(const Lineage& lineage) {
  std::vector<std::uint32_t> heights(lineage.atom_count());
  for (const AtomId atom : inputs_first(lineage)) {
    std::uint32_t below = 0;
    for (const Literal literal : lineage.literals_of(atom)) {
      if (!literal.is_coin()) below = std::max(below, heights[index_of(literal.atom())]);
    }
    heights[index_of(atom)] = below + 1;
  }
  return heights;
}

Graph atom_graph(const Lineage& lineage) {
  Graph graph;
  for (std::size_t atom = 0; atom < lineage.atom_count(); ++atom) {
    for (const Literal literal : lineage.literals_of(id_at<AtomId>(atom))) {
      if (!literal.is_coin()) graph.add_edge(index_of(literal.atom()));
    }
    graph.end_vertex();
  }
  return graph;
}

DerivationIndex::DerivationIndex(const Lineage& lineage, const std::function<bool(Derivation)>& is_wanted) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> uses;
  for (std::size_t atom = 0; atom < lineage.atom_count(); ++atom) {
    for (const Derivation body : lineage.derivations(id_at<AtomId>(atom))) {
      if (is_wanted && !is_wanted(body)) continue;
      const std::size_t earlier_uses = uses.size();
      for (const Literal literal : body) {
        if (is_positive_atom(literal)) uses.emplace_back(index_of(literal.atom()), bodies.size());
      }
      atom_counts.push_back(static_cast<std::uint32_t>(uses.size() - earlier_uses));
      bodies.push_back(body);
      heads.push_back(id_at<AtomId>(atom));
    }
  }
  users = Graph(lineage.atom_count(), uses);
}

}  // namespace maybelog
