// Independent parts of a question, which are solved apart and take turns.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "count/method.hpp"

namespace maybelog::count::worlds {

struct Part {
  /// The literals of `piece.given`, which is an atom with one derivation.
  std::span<const Literal> evidence() const { return piece.lineage.literals_of(piece.given.atom()); }

  Piece piece;
  std::vector<CoinId> origins;       ///< By coin of the piece: which it is in the question
  std::vector<std::size_t> answers;  ///< By root of the piece: its position in the question
};

Lineage copy_of(const Lineage& lineage);

/// The answers, and then the evidence.
std::vector<Literal> roots_of(const Question& question);

/// No two parts share an atom, a coin or a choice.
std::vector<Part> split(const Question& question, Budget& budget);

/// For evidence that has been found impossible: throws `ImpossibleEvidence`, with the culprits if a limit
/// allows.
[[noreturn]] void blame(const Question& question, Budget& budget, Workers& workers);

/// Calls `advance(part, allowance)` for each part until it returns true, in rounds of growing allowances, so
/// that a hard part starves no other. An allowance is work for each literal. Returns the limit that stopped
/// it.
Stop take_turns(std::size_t part_count, const std::function<bool(std::size_t, double)>& advance);

/// What `step` returns, or false if it runs out of so much work.
bool within(double allowed, Budget& budget, const std::function<bool(Work&)>& step);

/// The size by which to multiply an allowance. Even the smallest piece takes some setting up.
inline double size_of(const Piece& piece) {
  return static_cast<double>(piece.size() + 50);
}

/// The natural logarithm, which is minus infinity for 0.
double log_of(Number number);

}  // namespace maybelog::count::worlds
