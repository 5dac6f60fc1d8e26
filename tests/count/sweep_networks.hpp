// Networks with cycles, in the shapes that the sweep must handle.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "count/small_lineage.hpp"

namespace maybelog::count::sweep {

/// A network under construction. Node `n` is atom `n + 1`.
struct Sketch {
  explicit Sketch(std::uint32_t size) : bodies(size) {}

  static Literal reached(std::uint32_t node) { return Literal(AtomId{node + 1}); }
  void add_edge(std::uint32_t tail, std::uint32_t head, std::vector<Literal> condition) {
    condition.push_back(reached(tail));
    bodies[head].push_back(std::move(condition));
  }
  void add_link(std::uint32_t first, std::uint32_t second, Literal coin) {
    add_edge(first, second, {coin});
    add_edge(second, first, {coin});
  }
  /// Makes every node an answer.
  void finish() {
    for (const auto& derivations : bodies) example.answers.push_back(example.atom(derivations));
  }

  Example example;
  std::vector<std::vector<std::vector<Literal>>> bodies;  ///< By node
};

/// Each node has edges to some of a clique of earlier ones, which makes a bushy tree of a given width. The
/// seed decides the kinds of link, how nodes fail, whether a second network rests on the first, and what is
/// asked.
Example random_tree(std::uint32_t seed);

/// Each node is linked to three that are linked to each other, starting from a triangle whose first node is
/// the source. The tree that this makes is balanced, so no path is narrow, and no reduction applies.
Example tree_of_tetrahedra(std::uint32_t size);

/// Three nodes that may hold of themselves, with independent edges in both directions.
Example triangle(double forwards, double backwards);

/// A square grid in which an atom takes the edges into a node, and another holds if that does and the node is
/// up. The answer is that opposite corners are connected.
Example mesh_of_split_nodes(std::uint32_t side);

}  // namespace maybelog::count::sweep
