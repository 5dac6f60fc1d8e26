// Reduced ordered decision diagrams, with negation on the edges and with exclusive choices.
//
// Each level asks for one coin, and the coins of a choice take adjacent levels. If the coin holds, the others
// of its choice do not, so a high edge leads past the whole choice. The nodes along the low edges thus list
// the alternatives that make a difference, and end in the `exit` that all others take. A node whose high edge
// is its exit is left out, which keeps the form canonical: equal functions are equal edges.
#pragma once

#include <cstdint>
#include <vector>

#include "base/flat_array.hpp"
#include "count/method.hpp"

namespace maybelog::count {

class Diagrams {
 public:
  /// Twice the index of a node, plus 1 if it is negated.
  using Edge = std::uint32_t;
  static constexpr Edge never = 0;
  static constexpr Edge always = 1;
  static constexpr Edge negation(Edge edge) { return edge ^ 1; }

  struct Node {
    std::uint32_t level;  ///< 0 is the top. The constants are below all coins.
    Edge low;             ///< Never negated in a stored node
    Edge high;
    Edge exit;
  };

  /// `choice_ends` gives for each level the first one past its choice, or past itself for a plain coin.
  Diagrams(std::vector<std::uint32_t> choice_ends, Work& work);

  Edge coin_at(std::uint32_t level) { return make(level, never, always); }
  Edge conjunction(Edge left, Edge right);
  Edge disjunction(Edge left, Edge right) { return negation(conjunction(negation(left), negation(right))); }

  std::size_t size() const { return nodes_.size(); }
  std::uint32_t level(Edge edge) const { return nodes_[edge / 2].level; }
  /// With the edge's negation passed on to its branches.
  Node node(Edge edge) const {
    const Node& stored = nodes_[edge / 2];
    const Edge sign = edge & 1;
    return {stored.level, stored.low ^ sign, stored.high ^ sign, stored.exit ^ sign};
  }

 private:
  struct Known {
    Edge left;
    Edge right;
    Edge conjunction;
  };
  /// A conjunction whose low or high branch is being worked out.
  struct Frame {
    Edge left;
    Edge right;
    Edge left_high;
    Edge right_high;
    std::uint32_t level;
    Edge low;
  };

  Edge make(std::uint32_t level, Edge low, Edge high);
  Edge look_up(Edge& left, Edge& right);
  Known& known(Edge left, Edge right);
  void grow();

  std::vector<std::uint32_t> choice_ends_;
  Work& work_;
  FlatArray<Node> nodes_;
  FlatArray<std::uint32_t> unique_;  ///< Open addressing over `nodes_`; 0 is a free slot.
  FlatArray<Known> known_;           ///< A new result takes the place of an old one.
  std::uint64_t step_cost_ = 0;
  FlatArray<Frame> frames_;
};

}  // namespace maybelog::count
