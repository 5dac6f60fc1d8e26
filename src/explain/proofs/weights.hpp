// The probabilities of sets of assumptions, and weights that add up to a bound on them.
//
// Assumptions fall into independent clusters, joined by the coins under negated goals, by choices and by the
// evidence. Most clusters are one coin, or alternatives that exclude each other, and there weights are exact.
// The others are correlated, and need a count. In those, coins keep their weights and negated goals weigh
// nothing, since P(coins and goals | evidence) <= P(coins) / P(evidence).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/context.hpp"
#include "explain/proofs/cost.hpp"
#include "explain/proofs/proof_space.hpp"

namespace maybelog::explain {

/// Exact probabilities, given the evidence. Throws `Stopped` and `count::ImpossibleEvidence`.
std::vector<double> count_exactly(const Lineage& lineage, std::span<const Literal> literals,
                                  std::span<const Literal> evidence, Context& context);

class Weights {
 public:
  Weights(const Lineage& lineage, std::span<const Literal> assumptions, std::span<const Literal> evidence,
          Context& context);

  /// Never 0, so that a set costs more than any of its parts.
  Cost weight(CoinId coin) const { return entries_[index_of(coin)].weight; }
  Cost weight(std::span<const CoinId> set) const;
  /// Coins with the same number exclude each other. It is less than `group_limit()`.
  std::uint32_t exclusive_group(CoinId coin) const { return entries_[index_of(coin)].exclusive_group; }
  std::size_t group_limit() const { return node_limit(piece_.lineage) + entries_.size(); }

  // These require sets with no two coins of one exclusive group, and may throw what `count_exactly` does.
  Cost cost(std::span<const CoinId> set);
  /// A lower bound on the cost of `set` together with other coins that weigh at least `more`.
  Cost least_cost(std::span<const CoinId> set, Cost more);
  double probability(std::span<const CoinId> set);
  double probability_of_any(std::span<const Assumptions> sets);

 private:
  struct Entry {
    double probability = 1;  ///< Given the evidence, unless it is correlated
    Cost weight = 0;
    std::uint32_t exclusive_group = 0;
    bool is_correlated = false;
  };
  struct Cluster {
    std::vector<std::uint32_t> members;
    std::vector<Literal> evidence;
  };

  void weigh_correlated(const Cluster& cluster, const std::vector<bool>& is_coin);
  double correlated_probability(std::span<const CoinId> set);
  double count(std::span<const std::vector<Literal>> alternatives);

  Context& context_;
  Piece piece_;  // Its roots are the assumptions, and then the evidence
  std::vector<Entry> entries_;
  std::vector<Literal> evidence_;  // Of the clusters that have an assumption
  bool correlated_have_weight_ = false;
  Cost slack_ = 0;  // The cost of the evidence in the correlated clusters that have weight
};

}  // namespace maybelog::explain
