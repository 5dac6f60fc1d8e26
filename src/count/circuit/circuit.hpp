// A count, recorded as arithmetic: to be evaluated again for other probabilities, and differentiated.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/workers.hpp"
#include "count/circuit/lanes.hpp"
#include "lineage/number.hpp"

namespace maybelog {
class Tape;
}

namespace maybelog::count {

/// Any number of threads may use one at once.
///
/// Without evidence, each output is a polynomial in the inputs, and stays that polynomial a little outside
/// their range, so that finite differences work at its edge too. With evidence it is a ratio of two, which is
/// not a number in a row that makes the evidence impossible.
class Circuit {
 public:
  /// The inputs are those of the tape. An output is `yes`, or `yes / (yes + no)` if `is_conditional`.
  Circuit(Tape& tape, std::span<const Chance> outputs, bool is_conditional);

  std::size_t input_count() const { return input_count_; }
  std::size_t output_count() const { return outputs_.size(); }
  /// The number of steps.
  std::size_t size() const { return steps_.size(); }

  /// A batch is stored row by row: `inputs` has `rows * input_count()` elements, and `outputs` has
  /// `rows * output_count()`. A row's results do not depend on the other rows or on the number of threads.
  void evaluate(std::size_t rows, std::span<const double> inputs, std::span<double> outputs,
                Workers& workers) const;
  /// For each row, the gradient by its inputs of the sum of its outputs, each times its element of `weights`.
  void differentiate(std::size_t rows, std::span<const double> inputs, std::span<const double> weights,
                     std::span<double> gradients, Workers& workers) const;

  // For a caller that fills the lanes itself. `values` has room for `value_count()` and starts with the
  // inputs.
  struct LaneOutput {
    const Lanes& yes;
    const Lanes& no;
  };
  std::size_t value_count() const { return first_step() + steps_.size(); }
  void load_constants(std::span<Lanes> values) const;
  /// Returns the first output.
  LaneOutput evaluate_lanes(std::span<Lanes> values) const;
  /// Returns the logarithm of the first output, however small that is. `adjoints`, which is as long as
  /// `values`, then starts with its derivatives by the logarithms of the inputs, each times the lane's
  /// weight. A lane of weight 0 is skipped.
  Lanes differentiate_logarithm(std::span<Lanes> values, const Lanes& weights,
                                std::span<Lanes> adjoints) const;
  /// Underflows cost a value about 1e-308 each, so one below this may have lost its digits.
  static constexpr double least_accurate = 1e-280;

 private:
  /// Positions among the values, which are the inputs, the constants and the steps' results, in that order.
  struct Output {
    std::uint32_t yes;
    std::uint32_t no;
  };
  struct Scratch;
  struct Difference;

  std::size_t first_step() const { return input_count_ + constants_.size(); }
  template <typename Visit>
  void for_each_block(std::size_t rows, std::span<const double> inputs, Workers& workers, Visit visit) const;
  bool has_underflowed(std::span<const Lanes> values, std::size_t lane) const;
  std::vector<Number> evaluate_wide(std::span<const double> inputs) const;
  void run_backwards_wide(std::span<const Number> values, std::span<Difference> adjoints) const;
  void differentiate_wide(std::span<const double> inputs, std::span<const double> weights,
                          std::span<double> gradients) const;

  std::size_t input_count_;
  bool is_conditional_;
  std::vector<Number> constants_;
  std::vector<CircuitStep> steps_;
  std::vector<Output> outputs_;
};

}  // namespace maybelog::count
