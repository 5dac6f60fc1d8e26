// A second lower bound on the cost of a proof, for lineage in which many derivations compete for the same
// coins, so that the dual ascent pays for them all at once.
//
// The literals of a derivation fall into parts that have no coin in common. A proof pays at least for the
// dearest literal of each part, and these add up. Where no derivation can use a coin twice, that is exact.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "explain/proofs/dual_ascent.hpp"

namespace maybelog::explain {

class PartSums {
 public:
  PartSums(const Lineage& graph, const Layers& layers, Budget& budget);

  /// The bound for the goal, by Knuth's generalisation of Dijkstra's algorithm. It builds on an ascent that
  /// was run with the same `costs`, and in which the goal came to hold.
  Cost run(std::span<const Cost> costs, const DualAscent& ascent);
  /// By atom, the derivation that has the least bound.
  std::span<const std::uint32_t> tops() const { return tops_; }

 private:
  struct Member {
    std::uint32_t part;
    Literal literal;
  };
  struct Bound {
    Cost least = impossible;
    Cost with_repeats = impossible;  ///< The cost if each use of a coin were paid for. It breaks ties.

    auto operator<=>(const Bound&) const = default;
  };

  Bound bound_of(std::uint32_t derivation, std::span<const Cost> costs) const;

  const Layers& layers_;
  Pacer pacer_;
  std::vector<Member> members_;        // The literals of each derivation, part by part
  std::vector<std::uint32_t> starts_;  // By derivation, with one more for the end
  std::vector<Bound> bounds_;          // By atom
  std::vector<std::uint32_t> tops_;
};

}  // namespace maybelog::explain
