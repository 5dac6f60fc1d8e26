#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "maybelog/error.hpp"
#include "maybelog/options.hpp"

namespace maybelog {

/// The exact probabilities of a query's answers, as a function of the probabilities of its inputs.
///
/// It stays valid when its program changes or ends. Copies are cheap, and any number of threads may use one
/// at once. A batch is stored row after row, and no row's results depend on another.
class Circuit {
 public:
  /// The fact or the rule that each input is the probability of.
  const std::vector<std::string>& inputs() const;
  /// The value that the program gives each input: a batch of one row.
  const std::vector<double>& probabilities() const;
  /// The atom of each answer, in the order of `Answers`.
  const std::vector<std::string>& outputs() const;
  /// The arithmetic steps for one row.
  std::size_t size() const;

  // These two obey the threads and the limits of `options`, and throw `LimitError` at a limit. They throw
  // `UsageError` unless each row holds probabilities. A row that makes the evidence impossible gives NaN for
  // the outputs that depend on it.

  /// A row of outputs for each row of inputs.
  std::vector<double> evaluate(std::span<const double> inputs, const Options& options = {}) const;
  /// For each row of inputs, the gradient of the sum of its outputs, each times its element of `weights`.
  std::vector<double> gradient(std::span<const double> inputs, std::span<const double> weights,
                               const Options& options = {}) const;

  struct Data;
  explicit Circuit(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

 private:
  std::shared_ptr<const Data> data_;
};

}  // namespace maybelog
