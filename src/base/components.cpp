#include "base/components.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace maybelog {

Graph::Graph(std::size_t size, std::span<const Edge> edges) : starts_(size + 1, 0), targets_(edges.size()) {
  for (const auto& edge : edges) ++starts_[edge.first];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge)
    targets_[--starts_[edge->first]] = edge->second;
}

Components strong_components(const Graph& graph) {
  constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  struct Frame {
    std::uint32_t vertex;
    std::uint32_t position;  // In `open`
    std::uint32_t next_edge = 0;
  };
  Components components{std::vector<std::uint32_t>(graph.size(), none), {}};
  // Tarjan's low link: by vertex, the first position in `open` that it reaches.
  std::vector<std::uint32_t> lowest(graph.size(), none);
  std::vector<std::uint32_t> open;
  std::vector<Frame> path;

  const auto enter = [&](std::uint32_t vertex) {
    lowest[vertex] = static_cast<std::uint32_t>(open.size());
    path.push_back({vertex, lowest[vertex]});
    open.push_back(vertex);
  };
  const auto close_component = [&](std::uint32_t position) {
    for (; open.size() > position; open.pop_back()) {
      components.of_vertex[open.back()] = static_cast<std::uint32_t>(components.size());
      components.members.add_edge(open.back());
    }
    components.members.end_vertex();
  };

  for (std::uint32_t root = 0; root < graph.size(); ++root) {
    if (lowest[root] == none) enter(root);
    while (!path.empty()) {
      Frame& frame = path.back();
      const auto targets = graph.targets(frame.vertex);
      if (frame.next_edge == targets.size()) {
        if (lowest[frame.vertex] == frame.position) close_component(frame.position);
        path.pop_back();
      } else if (const std::uint32_t target = targets[frame.next_edge]; lowest[target] == none) {
        enter(target);  // The edge is looked at again on the way back.
      } else {
        if (components.of_vertex[target] == none) {
          lowest[frame.vertex] = std::min(lowest[frame.vertex], lowest[target]);
        }
        ++frame.next_edge;
      }
    }
  }
  return components;
}

Components layers(const Graph& graph) {
  const Components strong = strong_components(graph);
  std::vector<std::uint32_t> layer_of(graph.size());
  std::vector<Graph::Edge> members;
  std::uint32_t count = 0;
  for (std::uint32_t component = 0; component < strong.size(); ++component) {
    std::uint32_t layer = 0;
    for (const std::uint32_t vertex : strong.members.targets(component)) {
      for (const std::uint32_t target : graph.targets(vertex)) {
        if (strong.of_vertex[target] != component) layer = std::max(layer, layer_of[target] + 1);
      }
    }
    for (const std::uint32_t vertex : strong.members.targets(component)) {
      layer_of[vertex] = layer;
      members.emplace_back(layer, vertex);
    }
    count = std::max(count, layer + 1);
  }
  return {std::move(layer_of), Graph(count, members)};
}

std::vector<bool> reachable(const Graph& graph, std::vector<std::uint32_t> roots) {
  std::vector<bool> reached(graph.size());
  while (!roots.empty()) {
    const std::uint32_t vertex = roots.back();
    roots.pop_back();
    if (reached[vertex]) continue;
    reached[vertex] = true;
    roots.insert(roots.end(), graph.targets(vertex).begin(), graph.targets(vertex).end());
  }
  return reached;
}

}  // namespace maybelog
