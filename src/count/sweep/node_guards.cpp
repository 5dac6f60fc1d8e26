#include "count/sweep/node_guards.hpp"

#include <algorithm>

#include "base/components.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::sweep {
namespace {

using End = Network::Node Network::Edge::*;

bool contains(std::span<const Literal> literals, Literal literal) {
  return std::ranges::find(literals, literal) != literals.end();
}

/// Replaces each atom that has a single derivation by that derivation.
void flatten(const Lineage& lineage, std::vector<Literal>& guard) {
  for (std::size_t index = 0; index < guard.size();) {
    const Literal literal = guard[index];
    if (is_conjunction(lineage, literal)) {
      const std::span<const Literal> body = lineage.literals_of(literal.atom());
      guard[index] = body.front();
      guard.insert(guard.end(), body.begin() + 1, body.end());
    } else {
      ++index;
    }
  }
}

Graph edges_by(End end, std::span<const GuardedEdge> edges, Network::Node node_count) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (std::uint32_t index = 0; index < edges.size(); ++index) {
    if (edges[index].edge.*end != Network::source) pairs.emplace_back(edges[index].edge.*end, index);
  }
  return {node_count, pairs};
}

std::vector<Literal> common_guard(std::span<const GuardedEdge> edges,
                                  std::span<const std::uint32_t> members) {
  if (members.empty()) return {};
  std::vector<Literal> common = edges[members.front()].guard;
  for (const std::uint32_t member : members) {
    std::erase_if(common, [&](Literal literal) { return !contains(edges[member].guard, literal); });
  }
  return common;
}

void remove_guard(std::span<GuardedEdge> edges, std::span<const std::uint32_t> members,
                  std::span<const Literal> guard) {
  for (const std::uint32_t member : members) {
    std::erase_if(edges[member].guard, [&](Literal literal) { return contains(guard, literal); });
  }
}

}  // namespace

void separate_node_guards(const Lineage& lineage, std::vector<GuardedEdge>& edges,
                          Network::Node& node_count) {
  for (GuardedEdge& guarded : edges) flatten(lineage, guarded.guard);
  const Graph incoming = edges_by(&Network::Edge::head, edges, node_count);
  const Graph outgoing = edges_by(&Network::Edge::tail, edges, node_count);

  // Moves one end of the members to a new node, if that takes a guard off them.
  const auto split = [&](std::span<const std::uint32_t> members, End end, Network::Edge inner) {
    std::vector<Literal> guard = common_guard(edges, members);
    if (members.size() < 2 || guard.empty()) return;
    remove_guard(edges, members, guard);
    for (const std::uint32_t member : members) edges[member].edge.*end = node_count;
    edges.push_back({inner, std::move(guard)});
    ++node_count;
  };
  for (Network::Node node = 0; node < incoming.size(); ++node) {
    // What every edge into a node needs is known to hold on the way out.
    remove_guard(edges, outgoing.targets(node), common_guard(edges, incoming.targets(node)));
    split(incoming.targets(node), &Network::Edge::head, {node_count, node});
    split(outgoing.targets(node), &Network::Edge::tail, {node, node_count});
  }
}

}  // namespace maybelog::count::sweep
