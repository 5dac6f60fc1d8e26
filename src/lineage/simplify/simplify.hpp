#pragma once

#include "base/budget.hpp"
#include "lineage/piece.hpp"

namespace maybelog {

/// A smaller piece whose roots and evidence have the same joint distribution, in about linear time.
///
/// In the result every atom but atom 0 has a derivation and is reached from a root or the evidence.
/// A derivation holds no constant, no literal twice and not its own head.
Piece simplify(Piece piece, Budget& budget);

}  // namespace maybelog
