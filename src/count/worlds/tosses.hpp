// A toss is a plain coin or a choice. Its outcomes are that one of its coins comes up, or that none does.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/components.hpp"
#include "count/random.hpp"
#include "lineage/piece.hpp"

namespace maybelog::count::worlds {

/// The tosses of a lineage, numbered in the order of their first coins.
class Tosses {
 public:
  /// The lineage must outlive them.
  explicit Tosses(const Lineage& lineage);

  std::uint32_t size() const { return static_cast<std::uint32_t>(rests_.size()); }
  std::uint32_t of(CoinId coin) const { return of_coin_[index_of(coin)]; }
  /// The indexes of its coins, ascending.
  std::span<const std::uint32_t> coins(std::uint32_t toss) const { return coins_.targets(toss); }
  /// The probability of an outcome.
  double weight(std::uint32_t toss, std::optional<CoinId> coin) const {
    return coin ? lineage_.probability(*coin) : rests_[toss];
  }

  /// Draws an outcome, or with no generator takes the likeliest. `is_barred` is by coin, and may end early.
  std::optional<CoinId> pick(std::uint32_t toss, Random* random,
                             const std::vector<bool>& is_barred = {}) const;

 private:
  const Lineage& lineage_;
  std::vector<std::uint32_t> of_coin_;
  Graph coins_;
  std::vector<double> rests_;
};

/// The toss of a piece's coin, where a plain coin is a choice of one.
inline Piece::Choice toss_of(const Piece& piece, CoinId coin) {
  const ChoiceId choice = piece.lineage.choice(coin);
  return choice == ChoiceId::none ? Piece::Choice{coin, 1, piece.chance(coin).no}
                                  : piece.choices[index_of(choice)];
}

/// Reads flags that may end early.
inline bool is_flagged(const std::vector<bool>& flags, std::uint32_t index) {
  return index < flags.size() && flags[index];
}

}  // namespace maybelog::count::worlds
