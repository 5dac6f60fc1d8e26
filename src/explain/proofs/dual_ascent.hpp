// A lower bound on the cost of an atom's cheapest proof, in which a coin is paid for once however often it is
// used. It is a dual ascent, as for Steiner trees, in which the duals grow with a clock.
//
// Atoms are demanded from the goal downwards. Each derivation of a demanded atom demands its literals one
// after the other, each as soon as the one before it holds. A coin holds once it has been demanded for as
// long as it costs. While an atom is demanded and does not hold, each of its proofs has a coin that is being
// paid for; so none costs less than that time. On a network this is Dijkstra's algorithm, and the bound is
// exact.
#pragma once

#include <cstdint>
#include <queue>
#include <span>
#include <vector>

#include "explain/proofs/cost.hpp"
#include "explain/proofs/proof_space.hpp"

namespace maybelog::explain {

/// The derivations of a proof space by number, with each atom's level.
struct Layers {
  explicit Layers(const Lineage& graph);

  DerivationIndex index;
  std::vector<std::uint32_t> first_derivations;  ///< By atom, with one more for the end
  /// By atom. From 0, and above that of the atoms it uses, but the same for all of one cycle.
  std::vector<std::uint32_t> levels;
};

class DualAscent {
 public:
  DualAscent(const Lineage& graph, const Layers& layers, Budget& budget);

  /// Runs until nothing more can hold. `costs` is by coin.
  void run(std::span<const Cost> costs);

  /// How long the atom was demanded before it held. That is `impossible` if it has no proof, or if no proof
  /// of the goal can use it.
  Cost duration(AtomId atom) const;
  /// By atom, the derivation that made it hold.
  std::span<const std::uint32_t> tops() const { return tops_; }

 private:
  static constexpr std::uint32_t none = IdMap::none;

  struct Node {
    Cost demanded_at = impossible;
    Cost holds_at = impossible;
    std::uint32_t first_waiter = none;
  };
  struct Cursor {
    std::uint32_t next_literal;
    std::uint32_t next_waiter;
  };

  void start(AtomId atom);
  void advance(std::uint32_t derivation);
  void demand(Literal literal);
  void wake_waiters(std::uint32_t node);

  const Layers& layers_;
  Pacer pacer_;
  std::vector<Literal> literals_;      // Those of the derivations, in the order in which they are demanded
  std::vector<std::uint32_t> starts_;  // By derivation, with one more for the end

  std::span<const Cost> costs_;
  Cost now_ = 0;
  std::vector<Node> nodes_;
  std::vector<Cursor> cursors_;  // By derivation
  std::vector<std::uint32_t> tops_;
  std::vector<AtomId> unstarted_;
  std::queue<std::uint32_t> fresh_;  // Nodes that hold, and whose waiters do not know it yet
  using Payment = std::pair<Cost, std::uint32_t>;
  std::priority_queue<Payment, std::vector<Payment>, std::greater<>> payments_;
};

}  // namespace maybelog::explain
