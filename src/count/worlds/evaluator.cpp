#include "count/worlds/evaluator.hpp"

namespace maybelog::count::worlds {

Evaluator::Evaluator(const Lineage& lineage, std::span<const Literal> roots)
    : index_(lineage),
      components_(strong_components(atom_graph(lineage))),
      is_reached_(node_limit(lineage)),
      values_(2 * node_limit(lineage)) {
  std::vector<Literal> pending(roots.begin(), roots.end());
  while (!pending.empty()) {
    const Literal literal = pending.back();
    pending.pop_back();
    ++size_;
    if (reaches(literal)) continue;
    is_reached_[node_of(literal)] = true;
    if (literal.is_coin()) continue;
    const std::span<const Literal> inputs = lineage.literals_of(literal.atom());
    pending.insert(pending.end(), inputs.begin(), inputs.end());
  }
  for (std::uint32_t component = 0; component < components_.size(); ++component) {
    if (reaches(Literal(AtomId{components_.members.targets(component)[0]})))
      reached_components_.push_back(component);
  }
  std::vector<Graph::Edge> edges;
  for (std::uint32_t derivation = 0; derivation < index_.heads.size(); ++derivation)
    edges.emplace_back(components_.of_vertex[index_of(index_.heads[derivation])], derivation);
  derivations_ = Graph(components_.size(), edges);
}

}  // namespace maybelog::count::worlds
