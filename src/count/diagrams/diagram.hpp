// Reduced ordered decision diagrams, with negation on the edges and with exclusive choices.
//
// Each level asks for one coin, and the coins of a choice take adjacent levels. If the coin holds, the others
// of its choice do not, so a high edge leads past the whole choice. The nodes along the low edges thus list
// the alternatives that make a difference, and end in the `exit` that all others take. A node whose high edge
// is its exit is left out, which keeps the form canonical: equal functions are equal edges.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/flat_array.hpp"
#include "base/key_numbers.hpp"
#include "lineage/piece.hpp"

namespace maybelog::count {

/// The nodes of any number of diagrams over one order. A node comes after those that it leads to.
class Diagrams {
 public:
  /// Twice the index of a node, plus 1 if it is negated. The top bit is never set.
  using Edge = std::uint32_t;
  static constexpr Edge never = 0;
  static constexpr Edge always = 1;
  static constexpr Edge negation(Edge edge) { return edge ^ 1; }

  struct Level {
    CoinId coin;
    std::uint32_t choice_end;  ///< The first level past its choice, or past itself for a plain coin
  };
  struct Node {
    std::uint32_t level;  ///< 0 is the top. The constants are below all coins.
    Edge low;             ///< Never negated in a stored node
    Edge high;
    Edge exit;
  };

  Diagrams(std::vector<Level> levels, Budget& budget);

  std::span<const Level> levels() const { return levels_; }
  std::size_t size() const { return nodes_.size(); }
  std::uint32_t level(Edge edge) const { return nodes_[edge / 2].level; }
  /// Of the coin at the top of an edge that is no constant.
  std::uint32_t choice_end(Edge edge) const { return levels_[level(edge)].choice_end; }
  /// With the edge's negation passed on to its branches.
  Node node(Edge edge) const {
    const Node& stored = nodes_[edge / 2];
    const Edge sign = edge & 1;
    return {stored.level, stored.low ^ sign, stored.high ^ sign, stored.exit ^ sign};
  }

  /// `low` must lie below the level, and `high` below its whole choice.
  Edge make(std::uint32_t level, Edge low, Edge high) {
    const std::uint32_t end = levels_[level].choice_end;
    assert(this->level(low) > level && this->level(high) >= end);
    const Edge exit = end > level + 1 && this->level(low) < end ? node(low).exit : low;
    if (high == exit) return low;
    const Edge sign = low & 1;
    const Node wanted{level, low ^ sign, high ^ sign, exit ^ sign};
    const std::uint32_t index = unique_.find_or_add(hash(level, low, high), [&](std::uint32_t number) {
      const Node& found = nodes_[number];
      return found.level == level && found.low == wanted.low && found.high == wanted.high;
    });
    if (index == nodes_.size()) {
      if (index == most_nodes) throw Stopped(Stop::memory);
      nodes_.push_back(wanted);
    }
    return 2 * index + sign;
  }

  /// These start to load what `node` and `make` will read. GCC drops such a call unless it is inlined.
  [[gnu::always_inline]] void prefetch(Edge edge) const { __builtin_prefetch(&nodes_[edge / 2]); }
  [[gnu::always_inline]] void prefetch(std::uint32_t level, Edge low, Edge high) const {
    unique_.prefetch(hash(level, low, high));
  }

  /// Drops the nodes that `roots` do not reach, and updates `roots`. All other edges become void.
  void collect_garbage(std::span<Edge> roots, Budget& budget);

 private:
  static constexpr std::uint32_t most_nodes = 1U << 30;

  static std::uint64_t hash(std::uint32_t level, Edge low, Edge high) {
    return mix_hash(mix_hash(level, low & ~Edge{1}), high ^ (low & 1));
  }

  std::vector<Level> levels_;
  FlatArray<Node> nodes_;
  KeyNumbers unique_;
};

}  // namespace maybelog::count
