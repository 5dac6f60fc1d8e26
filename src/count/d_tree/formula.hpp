// Formulas without cycles, as an and-inverter graph: ANDs of any number of operands, with negation on the
// edges.
//
// Each is stored once, so two formulas of the same form are the same number, which makes a whole key for a
// cache.
#pragma once

#include <cstdint>
#include <span>

#include "base/flat_array.hpp"
#include "base/key_numbers.hpp"
#include "count/method.hpp"

namespace maybelog::count {

/// Twice the index of a gate, plus 1 if it is negated. Gate 0 is false, and the coins come next.
using Formula = std::uint32_t;

class Formulas {
 public:
  static constexpr Formula never = 0;
  static constexpr Formula always = 1;
  static constexpr Formula negation(Formula formula) { return formula ^ 1; }
  static constexpr bool is_negated(Formula formula) { return formula % 2 == 1; }
  static constexpr std::uint32_t gate(Formula formula) { return formula / 2; }
  static constexpr Formula of_coin(CoinId coin) { return 2 * (index_of(coin) + 1); }
  static constexpr CoinId coin(Formula formula) { return CoinId{gate(formula) - 1}; }

  Formulas(std::size_t coin_count, Work& work);

  std::size_t gate_count() const { return starts_.size() - 1; }
  bool is_coin(Formula formula) const { return gate(formula) - 1 < coin_count_; }
  /// None for a coin or a constant, else at least two. They last until the next `conjunction`.
  std::span<const Formula> operands(Formula formula) const {
    return {operands_.data() + starts_[gate(formula)], operands_.data() + starts_[gate(formula) + 1]};
  }

  /// Uses `parts` as scratch space.
  Formula conjunction(std::span<Formula> parts);

 private:
  std::size_t coin_count_;
  Work& work_;
  FlatArray<std::uint32_t> starts_;  ///< By gate, into `operands_`, with one more for the end
  FlatArray<Formula> operands_;
  KeyNumbers unique_;  ///< Of the gates after the coins
};

}  // namespace maybelog::count
