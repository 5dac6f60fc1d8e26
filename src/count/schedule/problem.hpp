// A whole question, from which the scheduler cuts pieces for any set of answers.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/budget.hpp"
#include "lineage/piece.hpp"
#include "lineage/regions.hpp"

namespace maybelog::count {

/// The evidence is split into independent parts. A part that an answer does not touch cancels out of its
/// probability, and so stays out of its piece.
class Problem {
 public:
  /// The last `observation_count` roots of `piece` are the evidence, and the others the answers.
  Problem(Piece piece, std::size_t observation_count, bool is_simplified);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  bool is_simplified() const { return is_simplified_; }
  const Piece& piece() const { return piece_; }
  std::span<const Literal> answers() const { return piece_.roots; }
  std::span<const Literal> observations() const { return observations_; }
  /// For each part of the evidence, a literal that says that all of it holds.
  std::span<const Literal> parts() const { return parts_; }
  std::size_t size_of_part(std::uint32_t part) const { return regions_.literal_count(part); }
  std::uint32_t part_of(std::size_t observation) const { return regions_.of_position(observation); }
  bool is_observed(CoinId coin) const { return regions_.reaching(Literal(coin)) != Regions::none; }

  /// What a set of answers reaches.
  struct Extent {
    std::size_t size = 0;  ///< In literals
    std::vector<std::uint32_t> parts;
  };
  /// Nothing if it is larger than `size_limit`, which also limits the time that this takes.
  std::optional<Extent> extent(std::span<const Literal> answers, std::size_t size_limit) const;

  /// The piece of some answers, given the evidence in their extent. It is simplified if the problem is.
  Piece cut(std::span<const Literal> answers, const Extent& extent, Budget& budget) const;

 private:
  bool is_simplified_;
  Piece piece_;
  std::vector<Literal> observations_;
  Regions regions_;
  std::vector<Literal> parts_;
};

}  // namespace maybelog::count
