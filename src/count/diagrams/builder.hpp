// Builds a decision diagram for each atom of a piece, from the coins upwards.
//
// The diagrams are canonical, so a cycle has reached its least fixpoint when no edge changes. Their size
// depends on the coins and not on the graph above them: a few coins under millions of derivations cost a
// look-up for each literal.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "count/diagrams/coin_order.hpp"
#include "count/diagrams/conjoiner.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {

class DiagramBuilder {
 public:
  using Edge = Diagrams::Edge;

  /// The piece must outlive the builder.
  DiagramBuilder(const Piece& piece, CoinOrder order, Budget& budget);
  DiagramBuilder(const DiagramBuilder&) = delete;
  DiagramBuilder& operator=(const DiagramBuilder&) = delete;

  /// Builds the diagram of a root or of the evidence, and those of the roots before it. After `OutOfWork`, a
  /// later call goes on from there; after `Stopped`, the builder is of no further use.
  void build(Literal literal, Work& work);
  /// Of a root or the evidence that is built. Edges last for as long as `generation` stays the same.
  Edge edge(Literal literal) const { return edges_[node_of(literal)] ^ (literal.is_negated() ? 1 : 0); }
  /// Only `build` changes it, when it drops the nodes that are no longer needed.
  std::uint32_t generation() const { return generation_; }

  const Diagrams& diagrams() const { return diagrams_; }
  Edge conjunction(Edge left, Edge right, Work& work) { return conjoiner_.conjunction(left, right, work); }

 private:
  /// Of an atom on a cycle, in visits to any atom.
  struct Clock {
    std::uint64_t visited = 0;
    std::uint64_t grown = 0;
    bool is_waiting = true;
  };
  /// How far the work on the atom at the front of `waiting_` has come.
  struct Visit {
    std::span<const Literal> rest;  ///< Of its derivations, from the one in hand
    std::uint64_t last_visit;       ///< 0 if this is the first
    /// Where on `edges_` the operands of the conjunction under way begin, if one is.
    std::optional<std::size_t> first_operand;
  };

  void visit_next(Work& work);
  void conjoin(std::size_t first_operand, Work& work);
  void wake_users(std::uint32_t atom);
  void drop_garbage(Work& work);

  const Piece& piece_;
  Components components_;
  Diagrams diagrams_;
  Conjoiner conjoiner_;
  /// By node, and after those a stack of operands: all the edges that garbage collection must keep.
  std::vector<Edge> edges_;
  std::size_t next_collection_;  ///< At this many nodes
  std::uint32_t generation_ = 0;

  std::uint32_t component_ = 0;        ///< All before it are built.
  std::deque<std::uint32_t> waiting_;  ///< Atoms of that component
  std::optional<Visit> visit_;
  // Empty if there is no cycle:
  Graph cyclic_users_;
  std::vector<Clock> clocks_;  ///< By atom
  std::uint64_t time_ = 0;
};

}  // namespace maybelog::count
