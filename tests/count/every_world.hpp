// Every world of a small lineage, and examples for the questions about whole worlds.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "count/small_lineage.hpp"

namespace maybelog::count {

struct World {
  bool holds(Literal literal) const {
    return (literal.is_coin() ? coins[index_of(literal.coin())] : atoms[index_of(literal.atom())]) !=
           literal.is_negated();
  }
  bool holds_all(std::span<const Literal> literals) const {
    return std::ranges::all_of(literals, [&](Literal literal) { return holds(literal); });
  }

  std::vector<bool> coins;
  std::vector<bool> atoms;
  double weight = 1;
};

/// The lineage has the strata of a `small_example`. The values of a decision each weigh 1.
void for_each_world(const Lineage& lineage, const std::function<void(const World&)>& visit,
                    const std::vector<bool>& is_decision = {});

/// A lineage in which some coins are tossed only if their bodies hold.
struct Rules {
  /// The probability of the outcomes of the tosses that a world makes, and the coins that came up in them.
  std::pair<double, std::vector<CoinId>> tossed_in(const World& world) const;

  Example example;
  std::vector<bool> is_conditional;
  mutable std::set<Literal> reached;  ///< Filled when first needed
};

/// A `small_example` that always has evidence.
Example observed_example(std::uint32_t seed);
/// By coin: flags for about half the tosses.
std::vector<bool> flag_tosses(const Lineage& lineage, std::uint32_t seed);
Rules with_some_conditional(Example example, std::uint32_t seed);
/// As programs give: each rule has a coin or a choice of its own. They may be rows of a table, overlap, or
/// form cycles.
Rules random_rules(std::uint32_t seed);

/// Pearson's test, at a level that chance fails about once in a million times. `weights` need not add up
/// to 1.
bool fits(const std::map<std::vector<bool>, double>& counts,
          const std::map<std::vector<bool>, double>& weights);

}  // namespace maybelog::count
