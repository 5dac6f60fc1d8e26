// The order in which the forward pass evaluates a lineage without cycles, as instructions on one machine
// word.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lineage/piece.hpp"

namespace maybelog::count {

/// An atom or coin has a bit of the state from the instruction that first sets it to the last that reads it.
struct Instruction {
  enum class Kind : std::uint8_t {
    toss,  ///< Sets the bit of whichever holds of `coin` and the others of its choice: `bits`, lowest first.
    derive,   ///< Sets `bits` if the condition holds, and also `coin`, which has no bit.
    require,  ///< Drops the states in which the condition fails.
    measure,  ///< The condition is root number `root`.
  };

  bool holds_in(std::uint64_t state) const { return (state & mask) == value; }

  Kind kind;
  std::uint64_t mask = 0;
  std::uint64_t value = 0;
  std::uint64_t bits = 0;
  std::uint64_t freed = 0;  ///< Cleared afterwards, whereupon states merge
  Literal coin = Literal::always();
  std::uint32_t root = 0;
};

struct ForwardPlan {
  std::vector<Instruction> instructions;
  double cost = 0;  ///< The number of states in all, if every pattern of bits occurred
};

/// Each `variant` gives another order. Nothing if this one needs more bits than a word has.
std::optional<ForwardPlan> plan_forward(const Piece& piece, unsigned variant);

}  // namespace maybelog::count
