// From lineage to probabilities. Counting knows nothing of rules or tables.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.hpp"
#include "base/workers.hpp"
#include "lineage/lineage.hpp"
#include "lineage/probability.hpp"

namespace maybelog::count {

/// From what is known of each answer so far, says which are no longer wanted.
using Sieve = std::function<std::vector<bool>(std::span<const Probability>)>;

/// The probability of each of `answers`, given that all of `evidence` holds.
struct Question {
  const Lineage& lineage;
  std::span<const Literal> answers;
  std::span<const Literal> evidence;
  std::span<const Probability> known;  ///< By answer, if there are bounds to start from
  Sieve sieve;                         ///< If set, it is asked between the stages and rounds of counting.
};

enum class Method : std::uint8_t {
  shapes,
  d_tree,
  diagrams,
  elimination,
  sweep,
  bounds,
  sampling,
  switches,
  sparse_elimination,
  neighbourhoods,
  mini_buckets
};

struct Settings {
  double epsilon = 0;
  bool sample = false;
  double delta = 0.001;
  std::uint64_t seed = 0;
  /// For tests: the family of methods that gets every answer it can take, however easy.
  std::optional<Method> forced;
  /// Leaves an answer at its bounds rather than allow a method more units of work on it than this.
  std::optional<double> patience;
};

struct Result {
  FlatArray<Probability> probabilities;  ///< One for each answer
  /// What stopped the count before every answer was as precise as asked.
  Stop stopped = Stop::none;
  /// How many answers each method settled.
  std::vector<Statistics::Count> methods;
};

/// The evidence has probability 0.
struct ImpossibleEvidence : std::exception {
  /// Positions in `Question::evidence` that cannot hold together, with none to spare.
  std::vector<std::size_t> culprits;
};

/// Never throws `Stopped`: at a limit it returns the bounds reached.
Result count(const Question& question, const Settings& settings, Budget& budget, Workers& workers);

}  // namespace maybelog::count
