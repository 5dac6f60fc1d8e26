#include "explain/proofs/part_sums.hpp"

#include <algorithm>

#include "base/disjoint_sets.hpp"

namespace maybelog::explain {

// Two literals share no coin if nothing below the level of their head connects them.
PartSums::PartSums(const Lineage& graph, const Layers& layers, Budget& budget)
    : layers_(layers), pacer_(budget), starts_{0}, bounds_(graph.atom_count()), tops_(graph.atom_count()) {
  const DerivationIndex& index = layers.index;
  const auto level_of = [&](AtomId atom) { return layers.levels[index_of(atom)]; };
  std::vector<std::pair<std::uint32_t, std::uint32_t>> levels;
  for (std::uint32_t derivation = 0; derivation < index.bodies.size(); ++derivation) {
    for (const Literal literal : index.bodies[derivation]) {
      if (!is_constant(literal)) members_.push_back({0, literal});
    }
    starts_.push_back(members_.size());
    levels.emplace_back(level_of(index.heads[derivation]), derivation);
  }
  const auto members_of = [&](std::uint32_t derivation) {
    return std::span(members_).subspan(starts_[derivation], starts_[derivation + 1] - starts_[derivation]);
  };
  const Graph by_level(graph.atom_count() + 1, levels);
  DisjointSets sets;
  sets.reset(node_limit(graph));
  for (std::uint32_t level = 0; level < by_level.size(); ++level) {
    const auto is_in_cycle = [&](const Member& member) {
      return !member.literal.is_coin() && level_of(member.literal.atom()) == level;
    };
    for (const std::uint32_t derivation : by_level.targets(level)) {
      const std::span<Member> members = members_of(derivation);
      pacer_.step(members.size());
      if (std::ranges::any_of(members, is_in_cycle)) continue;
      for (Member& member : members) member.part = sets.first(node_of(member.literal));
      std::ranges::sort(members, {}, &Member::part);
    }
    for (const std::uint32_t derivation : by_level.targets(level)) {
      for (const Member& member : members_of(derivation))
        sets.join(node_of(Literal(index.heads[derivation])), node_of(member.literal));
    }
  }
}

Cost PartSums::run(std::span<const Cost> costs, const DualAscent& ascent) {
  using Entry = std::pair<Bound, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::ranges::fill(bounds_, Bound{});
  std::vector<bool> is_settled(bounds_.size());
  const auto offer = [&](std::uint32_t derivation, AtomId /*last*/) {
    pacer_.step();
    const AtomId head = layers_.index.heads[derivation];
    if (is_settled[index_of(head)]) return;
    Bound bound = bound_of(derivation, costs);
    bound.least = std::max(bound.least, ascent.duration(head));
    if (bound.least == impossible || bound >= bounds_[index_of(head)]) return;
    bounds_[index_of(head)] = bound;
    tops_[index_of(head)] = derivation;
    queue.emplace(bound, index_of(head));
  };
  chain_forward(layers_.index, offer, [&]() -> std::optional<AtomId> {
    while (!queue.empty() && is_settled[queue.top().second]) queue.pop();
    if (queue.empty() || is_settled[index_of(ProofSpace::goal)]) return std::nullopt;
    is_settled[queue.top().second] = true;
    return AtomId{queue.top().second};
  });
  return bounds_[index_of(ProofSpace::goal)].least;
}

PartSums::Bound PartSums::bound_of(std::uint32_t derivation, std::span<const Cost> costs) const {
  Bound sum{0, 0};
  Cost dearest = 0;
  for (std::uint32_t i = starts_[derivation], end = starts_[derivation + 1]; i < end; ++i) {
    const Literal literal = members_[i].literal;
    const Bound own = literal.is_coin()
                          ? Bound{costs[index_of(literal.coin())], costs[index_of(literal.coin())]}
                          : bounds_[index_of(literal.atom())];
    sum.with_repeats = plus(sum.with_repeats, own.with_repeats);
    dearest = std::max(dearest, own.least);
    if (i + 1 == end || members_[i + 1].part != members_[i].part)
      sum.least = plus(sum.least, std::exchange(dearest, 0));
  }
  return sum;
}

}  // namespace maybelog::explain
