#include "lineage/simplify/simplify.hpp"

#include "lineage/simplify/passes.hpp"

namespace maybelog {
namespace {

/// Passes are repeated only while they take away a sixteenth, which keeps their total cost linear.
bool has_shrunk(std::size_t before, const Piece& piece) {
  return piece.size() < before - before / 16;
}

/// What one fold drops may leave coins with a single use, for the next to fold.
Piece fold_repeatedly(Piece piece, Budget& budget) {
  std::size_t before = 0;
  do {
    before = piece.size();
    piece = fold(std::move(piece), budget);
  } while (!piece.lineage.literals.empty() && has_shrunk(before, piece));
  return piece;
}

}  // namespace

Piece simplify(Piece piece, Budget& budget) {
  piece = fold_repeatedly(std::move(piece), budget);
  std::size_t before = 0;
  do {
    before = piece.size();
    for (const auto pass : {drop_implied, drop_circular, gather_disjuncts, inline_conjuncts}) {
      if (piece.lineage.literals.empty()) return piece;
      if (pass(piece, budget)) piece = fold_repeatedly(std::move(piece), budget);
    }
  } while (has_shrunk(before, piece));
  return piece;
}

}  // namespace maybelog
