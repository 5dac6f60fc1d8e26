// The passes that `simplify` composes. None changes the joint distribution of the roots and the evidence.
#pragma once

#include "base/budget.hpp"
#include "lineage/piece.hpp"

namespace maybelog {

/// Folds constants, copies, equal atoms and coins that are used once. Its result has the form that `simplify`
/// promises, and which the passes below expect.
Piece fold(Piece piece, Budget& budget);

// These work in place, say whether they changed anything, and leave the tidying to `fold`.

/// Drops literals that another in their derivation implies, and derivations that a shorter one absorbs.
bool drop_implied(Piece& piece, Budget& budget);
/// Drops derivations that cannot hold unless their head already does.
bool drop_circular(Piece& piece, Budget& budget);
/// Flattens ORs of ORs, and gathers under one atom all that feeds the same ORs.
bool gather_disjuncts(Piece& piece, Budget& budget);
/// Flattens ANDs of ANDs, so that the coins along a path meet in one derivation.
bool inline_conjuncts(Piece& piece, Budget& budget);

/// Gives `piece` the atoms of `rewritten`, and keeps its coins.
inline void replace_atoms(Piece& piece, Lineage rewritten) {
  piece.lineage.starts = std::move(rewritten.starts);
  piece.lineage.literals = std::move(rewritten.literals);
}

}  // namespace maybelog
