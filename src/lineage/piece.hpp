// What a counting method works on: a small lineage of its own, with the literals asked about.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/budget.hpp"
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
  /// Of a literal that is a coin or a constant.
  Chance chance(Literal literal) const {
    const Chance positive = literal.is_coin() ? chance(literal.coin()) : Chance::never();
    return literal.is_negated() ? !positive : positive;
  }
  /// The coin itself if it is a plain one.
  CoinId first_of_choice(CoinId coin) const {
    return lineage.choice(coin) == ChoiceId::none ? coin : choices[index_of(lineage.choice(coin))].first;
  }
  std::size_t size() const { return lineage.literals.size() + lineage.coin_count() + roots.size(); }
  /// As mined rules over certain facts give, or sums of digits. Decision diagrams then stay small.
  bool has_few_coins() const { return chances.size() * chances.size() < size(); }

  CoinId add_coin(const Chance& chance);
  /// Returns the first of its coins. A choice of one alternative is a plain coin.
  CoinId add_choice(std::span<const Number> alternatives, Number rest);
  /// Works out `no` for the coins of a choice, from their `yes` and its rest.
  void complete_chances(const Choice& choice);

  Lineage lineage;              ///< Its probabilities are `chances`, rounded to doubles.
  std::vector<Chance> chances;  ///< By coin
  std::vector<Choice> choices;  ///< By choice

  /// What is asked: the probability of each root, given that `given` holds. Any may be a coin or a constant.
  std::vector<Literal> roots;
  Literal given = Literal::always();
};

/// Works out `no` for events that exclude each other, from their `yes` and the probability that none holds.
void complete_chances(std::span<Chance> alternatives, Number rest);

/// How the atoms of a slice are numbered.
enum class AtomOrder : std::uint8_t {
  depth_first,
  source,  ///< As they were. Reasoning puts like atoms side by side, which hints at the values of a variable.
};

/// The part of `lineage` that the roots and the evidence reach, in time that depends on that part alone.
/// Atoms and coins are numbered as a depth-first walk meets them.
Piece slice(const Lineage& lineage, std::span<const Literal> roots, std::span<const Literal> evidence = {});
/// The same for a part that may be huge, with atoms in their source order, and with the probability of each
/// coin taken once from `weigh`.
Piece slice(const Lineage& lineage, std::span<const Literal> roots,
            const std::function<Number(CoinId)>& weigh, Budget& budget);
/// The same for part of a piece.
Piece slice(const Piece& piece, std::span<const Literal> roots, std::span<const Literal> evidence = {},
            AtomOrder order = AtomOrder::depth_first);

}  // namespace maybelog
