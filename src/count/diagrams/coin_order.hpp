// The order of a decision diagram's levels, which decides its size. No one order suits all lineage.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lineage/piece.hpp"

namespace maybelog::count {

enum class CoinOrder : std::uint8_t {
  /// Coins that work together stay together, and those of a later step of a chain lie above those of an
  /// earlier one, so that each step adds only its own nodes. For trees, chains and Bayesian networks.
  depth_first,
  /// By distance from the roots. For networks, and for few coins under a large graph.
  breadth_first,
};

/// The atoms and coins that `outputs` reach, each after its inputs unless a cycle is in the way, and so that
/// a chain is taken in its own order. Any `variant` but 0 shuffles the order a little.
std::vector<Literal> depth_first_order(const Lineage& lineage, std::span<const Literal> outputs,
                                       unsigned variant = 0);

/// From the top level down. The coins of a choice are adjacent and ascend.
std::vector<CoinId> order_coins(const Piece& piece, CoinOrder order);

}  // namespace maybelog::count
