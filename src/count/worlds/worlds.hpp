// Questions about whole worlds: the most probable, some drawn at random, and the best to bring about.
//
// A world has an outcome for each coin and choice that the answers or the evidence reach, in the lineage as
// it is given. All the alternatives of such a choice count, reached or not. Each function throws
// `ImpossibleEvidence` as `count` does, and `Stopped` only if a limit came before it had found anything.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "count/count.hpp"

namespace maybelog::count {

/// The best that was found.
struct Optimum {
  double score = 0;  ///< The logarithm of a probability that is joint with the evidence, or a utility
  double upper = 0;  ///< No score is greater. It is `score` unless a limit stopped the search.
  Stop stopped = Stop::none;
  std::vector<bool> holds;    ///< By answer. Empty for decisions.
  std::vector<CoinId> coins;  ///< Ascending: those that came up, or the decisions taken. Empty for values.
};

/// The most probable world in which the evidence holds. `is_conditional` is by coin, and may end early. Such
/// a coin, with its whole choice, is tossed only if the rest of some derivation that has it holds. That is
/// ignored for a coin that is negated, observed, or in one derivation with another such coin.
Optimum most_probable_world(const Question& question, const std::vector<bool>& is_conditional, Budget& budget,
                            Workers& workers);

/// The most probable joint values of the answers, with all else summed out.
Optimum most_probable_values(const Question& question, Budget& budget, Workers& workers);

struct Samples {
  std::vector<std::vector<std::uint32_t>> worlds;  ///< For each, the positions of the answers that hold
  Stop stopped = Stop::none;                       ///< What kept them fewer than were asked for
};

/// Independent worlds, given the evidence. With none, nothing is counted. Coins cost little as answers.
Samples sample_worlds(const Question& question, std::size_t world_count, std::uint64_t seed, Budget& budget,
                      Workers& workers);

/// The decisions of greatest expected utility given the evidence, among those that leave it possible.
/// `utilities` is by answer. `is_decision` is by coin, and may end early. A plain coin is taken or not, and
/// of a choice exactly one alternative is taken, whatever their probabilities. A plain one that gains nothing
/// is not taken.
Optimum best_decisions(const Question& question, std::span<const double> utilities,
                       const std::vector<bool>& is_decision, Budget& budget, Workers& workers);

}  // namespace maybelog::count
