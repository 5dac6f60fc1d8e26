// Splits literals into regions that share no atom, coin or choice, and so are independent of each other.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "lineage/piece.hpp"

namespace maybelog {

class Regions {
 public:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  Regions(const Piece& piece, std::span<const Literal> literals);

  /// Regions are numbered in the order of their first literals.
  std::size_t size() const { return sizes_.size(); }
  /// The region of the literal at this position. Each constant has one of its own.
  std::uint32_t of_position(std::size_t position) const { return of_position_[position]; }
  /// The region that reaches this atom or coin, or `none`.
  std::uint32_t reaching(Literal literal) const;
  /// How many literals the derivations in a region have.
  std::size_t literal_count(std::uint32_t region) const { return sizes_[region]; }

 private:
  std::uint32_t key(Literal literal) const;

  const Piece& piece_;
  std::vector<std::uint32_t> first_reacher_;  ///< By key: a position
  std::vector<std::uint32_t> of_position_;
  std::vector<std::size_t> sizes_;
};

}  // namespace maybelog
