// A compiled circuit in use: batches are checked, and run in parts with a look at the limits between them.
#include <fmt/core.h>

#include "engine/circuit_data.hpp"
#include "engine/run.hpp"
#include "maybelog/explanation.hpp"

namespace maybelog {
namespace {

/// Room for finite differences and for a softmax in half precision, but not for scores in place of
/// probabilities.
constexpr double tolerance = 1e-2;
/// Some 20 ms on each thread.
constexpr std::size_t steps_between_checks = 50'000'000;

void check_row(std::span<const double> row, std::size_t number, const CircuitInputs& inputs) {
  for (std::size_t input = 0; input < row.size(); ++input) {
    if (row[input] >= -tolerance && row[input] <= 1 + tolerance) continue;
    throw UsageError(
        fmt::format("row {} of the batch gives {} the probability {}, which is not between 0 and 1", number,
                    inputs.names[input], row[input]));
  }
  for (const CircuitInputs::Choice& choice : inputs.choices) {
    double sum = choice.fixed;
    for (const std::uint32_t input : choice.inputs) sum += row[input];
    if (sum <= 1 + tolerance) continue;
    throw UsageError(fmt::format(
        "in row {} of the batch, {} and the alternatives that it excludes add up to {:.6g}, more than 1",
        number, inputs.names[choice.inputs[0]], sum));
  }
}

std::size_t count_rows(std::span<const double> batch, const Circuit::Data& data) {
  const std::size_t width = data.inputs.names.size();
  if (batch.size() % width != 0)
    throw UsageError(fmt::format("{} numbers do not make whole rows of {} inputs", batch.size(), width));
  const std::size_t rows = batch.size() / width;
  for (std::size_t row = 0; row < rows; ++row) check_row(batch.subspan(row * width, width), row, data.inputs);
  return rows;
}

/// Calls `run(first_row, row_count, workers)` for each part.
template <typename Run>
void for_each_part(std::size_t rows, const Circuit::Data& data, const Options& options, const Run& run) {
  Budget budget(checked(options));
  Workers workers(options.threads);
  const std::size_t part =
      workers.size() * std::max(count::lane_count, steps_between_checks / data.arithmetic.value_count());
  try {
    for (std::size_t first = 0; first < rows; first += part) {
      budget.check();
      budget.report({"evaluating", first, rows});
      run(first, std::min(part, rows - first), workers);
    }
  } catch (const Stopped& stopped) {
    throw LimitError(stopped.reason);
  }
}

}  // namespace

const std::vector<std::string>& Circuit::inputs() const {
  return data_->inputs.names;
}

const std::vector<double>& Circuit::probabilities() const {
  return data_->inputs.probabilities;
}

const std::vector<std::string>& Circuit::outputs() const {
  return data_->outputs;
}

std::size_t Circuit::size() const {
  return data_->arithmetic.size();
}

std::vector<double> Circuit::evaluate(std::span<const double> inputs, const Options& options) const {
  const count::Circuit& arithmetic = data_->arithmetic;
  const std::size_t rows = count_rows(inputs, *data_);
  std::vector<double> results(rows * arithmetic.output_count());
  for_each_part(rows, *data_, options, [&](std::size_t first, std::size_t count, Workers& workers) {
    arithmetic.evaluate(count, inputs.subspan(first * arithmetic.input_count()),
                        std::span(results).subspan(first * arithmetic.output_count()), workers);
  });
  return results;
}

std::vector<double> Circuit::gradient(std::span<const double> inputs, std::span<const double> weights,
                                      const Options& options) const {
  const count::Circuit& arithmetic = data_->arithmetic;
  const std::size_t rows = count_rows(inputs, *data_);
  if (weights.size() != rows * arithmetic.output_count()) {
    throw UsageError(fmt::format("there are {} weights, but {} rows of {} outputs", weights.size(), rows,
                                 arithmetic.output_count()));
  }
  std::vector<double> results(inputs.size());
  for_each_part(rows, *data_, options, [&](std::size_t first, std::size_t count, Workers& workers) {
    arithmetic.differentiate(count, inputs.subspan(first * arithmetic.input_count()),
                             weights.subspan(first * arithmetic.output_count()),
                             std::span(results).subspan(first * arithmetic.input_count()), workers);
  });
  return results;
}

}  // namespace maybelog
