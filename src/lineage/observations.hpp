// What evidence says about the atoms and coins beneath it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.hpp"
#include "lineage/piece.hpp"

namespace maybelog {

/// Unit propagation: an atom that holds and has one derivation makes all its literals hold, and an atom that
/// fails makes each derivation of one literal fail.
class Observations {
 public:
  Observations(const Lineage& lineage, std::span<const Literal> evidence);

  /// Whether the evidence implies the literal. If it is impossible, it may imply the negation too.
  bool implies(Literal literal) const { return is_implied_[literal.code()]; }
  /// Implied literals that together say all that the evidence does. With no cycle, none is a conjunction.
  std::span<const Literal> basis() const { return basis_; }

 private:
  std::vector<bool> is_implied_;
  std::vector<Literal> basis_;
};

/// The last `observation_count` roots are evidence. Replaces them by others that say the same, and lets the
/// rest of the lineage read what they imply as constants. That cuts it apart: an OR that fails becomes one
/// observation for each of its derivations.
void push_down_evidence(Piece& piece, std::size_t observation_count, Budget& budget);

}  // namespace maybelog
