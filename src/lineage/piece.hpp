// What a counting method works on: a small lineage of its own, with the literals asked about.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lineage/lineage.hpp"
#include "lineage/number.hpp"

namespace maybelog {

/// Choices are numbered from 0, and the coins of each are adjacent.
struct Piece {
  struct Choice {
    CoinId first;
    std::uint32_t size;
    Number rest;  ///< The probability that none of its coins holds
  };

  const Chance& chance(CoinId coin) const { return chances[index_of(coin)]; }
  std::size_t size() const { return lineage.literals.size() + lineage.coin_count() + roots.size(); }

  CoinId add_coin(const Chance& chance);
  /// Returns the first of its coins. A choice of one alternative is a plain coin.
  CoinId add_choice(std::span<const Number> alternatives, Number rest);

  Lineage lineage;              ///< Its probabilities are `chances`, rounded to doubles.
  std::vector<Chance> chances;  ///< By coin
  std::vector<Choice> choices;  ///< By choice

  /// What is asked: the probability of each root, given that `given` holds. Any may be a coin or a constant.
  std::vector<Literal> roots;
  Literal given = Literal::always();
};

/// The part of `lineage` that the roots and the evidence reach, in time that depends on that part alone.
/// Atoms and coins are numbered as a depth-first walk meets them.
Piece slice(const Lineage& lineage, std::span<const Literal> roots, std::span<const Literal> evidence = {});
/// The same for part of a piece.
Piece slice(const Piece& piece, std::span<const Literal> roots, std::span<const Literal> evidence = {});

/// For methods that know nothing of evidence: a piece with nothing given, in which roots `2 * i` and
/// `2 * i + 1` are "root `i` and `given`" and "not root `i`, and `given`".
Piece join_evidence(const Piece& piece);

}  // namespace maybelog
