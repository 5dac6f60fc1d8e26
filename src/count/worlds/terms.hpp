// Expected utility as a sum of terms, each of which depends on some of the decisions.
//
// Expectation is linear, so answers that share only coins of chance need not be in one term. A term is a
// circuit whose inputs are its decisions. Evidence conditions the terms with which it shares a coin of
// chance, and is also a term of its own, which rules out the plans that make it impossible.
#pragma once

#include <span>
#include <vector>

#include "count/circuit/circuit.hpp"
#include "count/count.hpp"

namespace maybelog::count::worlds {

/// The values of a plain coin are to leave it and to take it. Those of a choice are its alternatives.
struct Decision {
  std::uint32_t size() const { return static_cast<std::uint32_t>(coins.size()) + (is_choice ? 0 : 1); }
  /// Whether this value takes the coin at this position.
  bool takes(std::uint32_t value, std::uint32_t position) const {
    return value == (is_choice ? position : 1);
  }

  std::vector<CoinId> coins;
  bool is_choice;
};

/// Also makes each decision a fair toss in `lineage`, so that evidence is possible there just if some plan
/// makes it so.
std::vector<Decision> find_decisions(Lineage& lineage, const std::vector<bool>& is_decision);

struct Term {
  /// `rows` has a value for each decision of the scope, row after row. The result has the utility of each
  /// answer in each row, which is minus infinity if the row makes the evidence impossible.
  std::vector<double> evaluate(std::size_t row_count, std::span<const std::uint32_t> rows,
                               std::span<const Decision> decisions, Workers& workers) const;

  std::vector<std::uint32_t> scope;  ///< Decisions, ascending
  std::vector<double> utilities;     ///< By output of the circuit
  /// Whether each answer is at its extremes when all decisions are taken and when none is, whichever are
  /// fixed.
  bool is_monotone;
  /// Whether its decisions are plain and have diminishing returns: each gains less the more others are taken.
  bool is_submodular;
  Circuit circuit;
};

/// The probabilities of the decisions only guide the compiler.
std::vector<Term> compile_terms(const Question& question, std::span<const double> utilities,
                                std::span<const Decision> decisions, Budget& budget);

}  // namespace maybelog::count::worlds
