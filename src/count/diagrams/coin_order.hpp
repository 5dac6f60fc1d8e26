// The order of a decision diagram's levels, which decides its size. No one order suits all lineage.
#pragma once

#include <cstdint>
#include <vector>

#include "lineage/piece.hpp"

namespace maybelog::count {

enum class CoinOrder : std::uint8_t {
  /// Coins that work together stay together. For fault trees and other circuits, and for chains.
  depth_first,
  /// By distance from the roots. For networks, and for few coins under a large graph.
  breadth_first,
};

/// From the top level down. The coins of a choice are adjacent and ascend.
std::vector<CoinId> order_coins(const Piece& piece, CoinOrder order);

}  // namespace maybelog::count
