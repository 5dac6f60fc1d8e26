// Small random lineages, and their probabilities by going through every world.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "count/count.hpp"

namespace maybelog::count {

/// Atoms come in strata of this many, from atom 1 on. Negation looks only at earlier strata.
constexpr std::uint32_t stratum_size = 5;

struct Example {
  Question question() const { return {lineage, answers, evidence}; }
  Literal coin(double probability, ChoiceId choice = ChoiceId::none);
  Literal atom(const std::vector<std::vector<Literal>>& derivations);

  Lineage lineage;
  std::vector<Literal> answers;
  std::vector<Literal> evidence;
};

/// The seed also decides whether it has cycles, negation, choices and evidence.
Example small_example(std::uint32_t seed);

/// The probability of each answer of a `small_example`, or nothing if the evidence is impossible.
std::optional<std::vector<double>> by_worlds(const Question& question);

/// `count` with no limits.
Result counted(const Example& example, std::optional<Method> forced = std::nullopt, unsigned threads = 1);

}  // namespace maybelog::count
