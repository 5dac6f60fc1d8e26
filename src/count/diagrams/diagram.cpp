#include "count/diagrams/diagram.hpp"

#include <utility>

namespace maybelog::count {

Diagrams::Diagrams(std::vector<Level> levels, Budget& budget)
    : levels_(std::move(levels)), unique_(budget, levels_.size()) {
  nodes_.push_back({static_cast<std::uint32_t>(levels_.size()), never, never, never});
  unique_.find_or_add(0, [](std::uint32_t) { return false; });
}

// Since nodes come after their branches, one pass backwards marks and one forwards compacts.
void Diagrams::collect_garbage(std::span<Edge> roots, Budget& budget) {
  constexpr std::size_t prefetch_distance = 16;
  Pacer pacer(budget);
  budget.check_room(nodes_.size() * sizeof(Edge));
  FlatArray<Edge> moved(nodes_.size(), never);  // By node: `never` for garbage
  for (const Edge root : roots) moved[root / 2] = always;
  for (std::size_t index = nodes_.size() - 1; index > 0; --index) {
    if (moved[index] != never) moved[nodes_[index].low / 2] = moved[nodes_[index].high / 2] = always;
    pacer.step();
  }

  moved[0] = never;
  const auto renamed = [&](Edge edge) { return moved[edge / 2] | (edge & 1); };
  std::uint32_t kept = 1;
  for (std::size_t index = 1; index < nodes_.size(); ++index) {
    pacer.step();
    if (moved[index] == never) continue;
    const Node old = nodes_[index];
    moved[index] = 2 * kept;
    nodes_[kept++] = {old.level, renamed(old.low), renamed(old.high), renamed(old.exit)};
  }
  for (Edge& root : roots) root = renamed(root);

  unique_.clear(2 * std::size_t{kept});
  nodes_.truncate(kept);
  for (std::size_t index = 0; index < kept; ++index) {
    const Node& ahead = nodes_[std::min<std::size_t>(index + prefetch_distance, kept - 1)];
    prefetch(ahead.level, ahead.low, ahead.high);
    const Node& node = nodes_[index];
    unique_.find_or_add(hash(node.level, node.low, node.high), [](std::uint32_t) { return false; });
    pacer.step();
  }
}

}  // namespace maybelog::count
