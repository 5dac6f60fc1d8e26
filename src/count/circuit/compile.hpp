// From a question to a circuit, by recording an exact count. Both functions run on the calling thread, and
// throw `Stopped` at a limit, or `ImpossibleEvidence` if the evidence is impossible whatever the inputs are.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "count/circuit/circuit.hpp"
#include "count/count.hpp"

namespace maybelog::count {

/// The position of the input that is a coin's probability, or nothing for a coin that keeps its own.
using InputOf = std::function<std::optional<std::uint32_t>(CoinId)>;

/// The circuit has an input for each of `values`, which any number of coins may share. Its outputs are the
/// probabilities of the answers. It is right for any other values too, 0 and 1 included.
Circuit compile(const Question& question, std::span<const double> values, const InputOf& input_of,
                Budget& budget);

struct Influence {
  CoinId coin;
  /// Of the answer's probability, by the coin's. For a coin of a choice, what it gains is taken from the
  /// probability that none of the choice holds.
  double derivative;
};

/// The influence on one answer of each coin that it or the evidence reaches, for a few times the cost of a
/// count.
std::vector<Influence> influences(const Lineage& lineage, Literal answer, std::span<const Literal> evidence,
                                  Budget& budget);

}  // namespace maybelog::count
