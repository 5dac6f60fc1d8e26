// Lists the minimal proofs of one answer, the most probable first, without unfolding its lineage.
//
// It is a branch and bound over sets of assumptions, split as Lawler splits for the K best solutions. A
// region holds the sets that include some coins and exclude others. One pass over the lineage gives a lower
// bound on the cost of a region's proofs, and one proof. Any other minimal proof lacks one of that proof's
// coins, so the region splits by which is the first to be missing. A proof is listed once no region can hold
// a cheaper one. A part of a proof costs less than the whole and is listed sooner, so what contains no listed
// proof is minimal.
#pragma once

#include <cstdint>
#include <optional>
#include <queue>
#include <set>
#include <vector>

#include "explain/proofs/part_sums.hpp"
#include "explain/proofs/weights.hpp"

namespace maybelog::explain {

class ProofSearch {
 public:
  ProofSearch(const Lineage& graph, Weights& weights, Budget& budget);

  /// Nothing once all proofs of a probability above 0 are listed. Throws `Stopped`.
  std::optional<Assumptions> next();
  /// After a stop: the best of the proofs that were met and not listed. A better one may exist.
  std::optional<Assumptions> next_found();

 private:
  static constexpr std::uint32_t no_split = IdMap::none;

  /// Within the region that was split, it includes the coins before `position` and excludes the one there.
  struct Region {
    std::uint32_t split = no_split;
    std::uint32_t position = 0;
  };
  struct Split {
    Region parent;
    std::vector<CoinId> coins;
  };
  struct Waiting {
    /// Of equal bounds, the region with the most coins fixed is the nearest to a proof.
    bool operator<(const Waiting& other) const {
      return std::tie(other.bound, region.split, region.position) <
             std::tie(bound, other.region.split, other.region.position);
    }

    Cost bound;
    Region region;
  };

  bool list_best_found();
  void explore(const Waiting& waiting);
  std::vector<CoinId> enter(Region region);
  Assumptions leaves_of(std::span<const std::uint32_t> tops) const;
  Cost left_to_pay(const Assumptions& proof) const;
  std::optional<Assumptions> find_exclusive_pair(const Assumptions& proof) const;
  const Assumptions* find_listed_part(const Assumptions& proof) const;
  void split(Region region, const Assumptions& proof, Cost bound);

  Lineage graph_;
  Weights& weights_;
  Budget& budget_;
  Layers layers_;
  DualAscent ascent_;
  std::optional<PartSums> part_sums_;  // Made when the ascent first falls short
  std::vector<std::uint32_t> bundles_;
  std::vector<Cost> costs_;  // By coin, in the region being explored

  std::vector<Split> splits_;
  std::priority_queue<Waiting> regions_;
  std::set<std::pair<Cost, Assumptions>> found_;
  std::vector<Assumptions> listed_;
};

}  // namespace maybelog::explain
