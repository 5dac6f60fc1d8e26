#include "count/diagrams/weigher.hpp"

namespace maybelog::count {

void Weigher::forget() {
  positions_.clear();
  chances_.clear();
  positions_.push_back(0);
  chances_.push_back(Chance::never());
}

std::span<const Weigher::Branch> Weigher::branches(Edge edge) {
  branches_.clear();
  listed_.clear();
  for (const std::uint32_t end = diagrams_.choice_end(edge); diagrams_.level(edge) < end;) {
    const Diagrams::Node node = diagrams_.node(edge);
    listed_.push_back(diagrams_.levels()[node.level].coin);
    branches_.push_back({piece_.chance(listed_.back()).yes, node.high});
    edge = node.low;
  }
  branches_.push_back({sums_.none_of(listed_), edge});
  return branches_;
}

Chance Weigher::chance(Edge root) {
  positions_.resize(diagrams_.size(), unweighed);
  for (pending_.assign(1, root); !pending_.empty();) {
    const Edge edge = pending_.back() & ~Edge{1};
    if (!is_weighed(edge) && push_branches(edge)) continue;
    pending_.pop_back();
    if (!is_weighed(edge)) weigh(edge);
  }
  return known_chance(root);
}

Chance Weigher::known_chance(Edge edge) const {
  const Chance& chance = chances_[positions_[edge / 2]];
  return edge % 2 == 0 ? chance : !chance;
}

/// Says whether any has yet to be weighed.
bool Weigher::push_branches(Edge edge) {
  const std::size_t before = pending_.size();
  for (const std::uint32_t end = diagrams_.choice_end(edge); diagrams_.level(edge) < end;) {
    const Diagrams::Node node = diagrams_.node(edge);
    if (!is_weighed(node.high)) pending_.push_back(node.high);
    edge = node.low;
  }
  if (!is_weighed(edge)) pending_.push_back(edge);
  return pending_.size() > before;
}

void Weigher::weigh(Edge edge) {
  pacer_.step();
  Chance sum;
  for (const Branch& branch : branches(edge)) {
    const Chance below = known_chance(branch.edge);
    sum = {sum.yes + branch.probability * below.yes, sum.no + branch.probability * below.no};
  }
  positions_[edge / 2] = static_cast<std::uint32_t>(chances_.size());
  chances_.push_back(sum);
}

}  // namespace maybelog::count
