// The likelihood of partly observed examples, as a function of probabilities that coins share.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "count/circuit/circuit.hpp"
#include "count/count.hpp"
#include "lineage/piece.hpp"

namespace maybelog::count {

/// That an answer was seen to hold or to fail.
constexpr std::uint32_t sighting_of(std::size_t answer, bool holds) {
  return static_cast<std::uint32_t>(2 * answer + (holds ? 1 : 0));
}

struct Example {
  std::vector<std::uint32_t> sightings;  ///< In rising order, none twice
  double repeats = 1;
};

/// Probabilities, in runs that add up to 1. A run has one for each alternative of a coin or choice, and one
/// for none of them.
struct Parameters {
  static constexpr std::uint32_t none = ~0U;

  std::vector<double> values;
  std::vector<std::uint32_t> starts{0};  ///< By run, with one more for the end
  std::vector<std::uint32_t> of_coin;    ///< `none` for a coin that keeps its own probability
};

class Likelihood {
 public:
  /// The examples are about `answers`, and the evidence is part of each. Adds to the lineage, compiles
  /// circuits on all threads, and throws `Stopped` at a limit.
  Likelihood(Lineage& lineage, std::span<const Literal> answers, std::span<const Literal> evidence,
             const Parameters& parameters, std::span<const Example> examples, Budget& budget,
             Workers& workers);

  struct Expectation {
    double log_likelihood = 0;
    /// By parameter, how often the examples are expected to have used it.
    std::vector<double> counts;
    /// The first example of probability 0, if any. The rest then means nothing.
    std::optional<std::size_t> impossible;
  };
  /// The result does not depend on the number of threads. Throws `Stopped` at a limit.
  Expectation expect(std::span<const double> values);

  std::size_t circuit_count() const { return batches_.size(); }

 private:
  using Group = std::vector<std::uint32_t>;  // Positions of examples

  /// An input of a circuit, and the parameter or the sighting that it is.
  struct Input {
    std::uint32_t position;
    std::uint32_t source;
  };
  /// Examples that run through one circuit, a block of them at a time.
  struct Batch {
    Group examples;
    std::vector<Input> parameters;
    std::vector<Input> sightings;
    std::vector<std::uint8_t> seen;  // By block and sighting, a bit for each lane
    std::size_t piece_size = 0;
    std::optional<Circuit> circuit;
  };
  struct Part {
    const Batch* batch;
    std::size_t first_block;
    std::size_t end_block;
  };
  struct Scratch {
    std::vector<Lanes> values;
    std::vector<Lanes> adjoints;
    std::vector<Lanes> counts;
  };

  std::vector<Group> share_circuits(std::vector<Group> groups);
  std::optional<Batch> compile_shared(const Group& group) const;
  std::vector<Group> split_by_pattern(const std::vector<Group>& groups) const;
  Batch compile(Group group, std::optional<double> patience) const;
  void record_chances(Piece& piece, std::span<const CoinId> sources, Tape& tape, Batch& batch) const;
  void note_sightings(Batch& batch) const;
  Expectation expect(const Part& part, std::span<const double> values, Scratch& scratch) const;

  const Lineage& lineage_;
  std::vector<Literal> evidence_;
  std::vector<Literal> holds_;          // By sighting
  std::vector<Literal> holds_if_seen_;  // By sighting
  std::uint32_t first_sighting_coin_;
  const Parameters& parameters_;
  std::span<const Example> examples_;
  Budget& budget_;
  Workers& workers_;
  std::vector<Batch> batches_;
  std::vector<Part> parts_;
  std::size_t steps_ = 0;  // Of one pass over all examples
  std::vector<Scratch> scratches_;
};

}  // namespace maybelog::count
