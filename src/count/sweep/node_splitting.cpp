#include "count/sweep/node_splitting.hpp"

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
void flatten(const Lineage& lineage, std::vector<Literal>& condition) {
  for (std::size_t index = 0; index < condition.size();) {
    const Literal literal = condition[index];
    if (is_conjunction(lineage, literal)) {
      const std::span<const Literal> body = lineage.literals_of(literal.atom());
      condition[index] = body.front();
      condition.insert(condition.end(), body.begin() + 1, body.end());
    } else {
      ++index;
    }
  }
}

Graph edges_by(End end, std::span<const ConditionalEdge> edges, Network::Node node_count) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (std::uint32_t index = 0; index < edges.size(); ++index) {
    if (edges[index].edge.*end != Network::source) pairs.emplace_back(edges[index].edge.*end, index);
  }
  return {node_count, pairs};
}

std::vector<Literal> common_condition(std::span<const ConditionalEdge> edges,
                                      std::span<const std::uint32_t> members) {
  if (members.empty()) return {};
  std::vector<Literal> common = edges[members.front()].condition;
  for (const std::uint32_t member : members) {
    std::erase_if(common, [&](Literal literal) { return !contains(edges[member].condition, literal); });
  }
  return common;
}

void remove_condition(std::span<ConditionalEdge> edges, std::span<const std::uint32_t> members,
                      std::span<const Literal> condition) {
  for (const std::uint32_t member : members) {
    std::erase_if(edges[member].condition, [&](Literal literal) { return contains(condition, literal); });
  }
}

}  // namespace

void split_nodes(const Lineage& lineage, std::vector<ConditionalEdge>& edges, Network::Node& node_count) {
  for (ConditionalEdge& conditional : edges) flatten(lineage, conditional.condition);
  const Graph incoming = edges_by(&Network::Edge::head, edges, node_count);
  const Graph outgoing = edges_by(&Network::Edge::tail, edges, node_count);

  // Moves one end of the members to a new node, if that takes a condition off them.
  const auto split = [&](std::span<const std::uint32_t> members, End end, Network::Edge inner) {
    std::vector<Literal> condition = common_condition(edges, members);
    if (members.size() < 2 || condition.empty()) return;
    remove_condition(edges, members, condition);
    for (const std::uint32_t member : members) edges[member].edge.*end = node_count;
    edges.push_back({inner, std::move(condition)});
    ++node_count;
  };
  for (Network::Node node = 0; node < incoming.size(); ++node) {
    // What every edge into a node needs is known to hold on the way out.
    remove_condition(edges, outgoing.targets(node), common_condition(edges, incoming.targets(node)));
    split(incoming.targets(node), &Network::Edge::head, {node_count, node});
    split(outgoing.targets(node), &Network::Edge::tail, {node, node_count});
  }
}

}  // namespace maybelog::count::sweep
