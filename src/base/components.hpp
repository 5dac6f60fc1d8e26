// Strongly connected components, by Tarjan's method without recursion: chains reach 10^5 steps.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace maybelog {

/// A directed graph on the vertices from 0, built a vertex at a time.
class Graph {
 public:
  /// A source and a target.
  using Edge = std::pair<std::uint32_t, std::uint32_t>;

  Graph() = default;
  /// The edges may come in any order.
  Graph(std::size_t size, std::span<const Edge> edges);

  /// Adds an edge from the vertex that the next `end_vertex` will close.
  void add_edge(std::uint32_t target) { targets_.push_back(target); }
  void end_vertex() { starts_.push_back(targets_.size()); }

  std::size_t size() const { return starts_.size() - 1; }
  std::span<const std::uint32_t> targets(std::uint32_t vertex) const {
    return {targets_.data() + starts_[vertex], targets_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<std::uint32_t> targets_;
};

/// Components are numbered so that every edge leads to the same component or to an earlier one.
struct Components {
  std::vector<std::uint32_t> of_vertex;
  Graph members;  ///< From each component to its vertices

  std::size_t size() const { return members.size(); }
};

Components strong_components(const Graph& graph);
/// The strong components, merged where the longest paths from them are equally long. No edge joins two
/// that are merged.
Components layers(const Graph& graph);

/// Which vertices the roots lead to, themselves included.
std::vector<bool> reachable(const Graph& graph, std::vector<std::uint32_t> roots);

}  // namespace maybelog
