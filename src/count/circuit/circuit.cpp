// A circuit runs on doubles, a block of rows at a time. Only a row whose evidence is too unlikely for a
// double is done again with wide numbers.
#include "count/circuit/circuit.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

using Operation = Tape::Operation;

/// About 0.1 ms: a smaller batch is done before another thread has woken.
constexpr std::size_t steps_worth_a_thread = 50'000;

/// By node: how often it is an operand of something that an output needs. An output counts as two.
std::vector<std::uint32_t> count_uses(const Tape& tape, std::span<const std::uint32_t> outputs) {
  std::vector<std::uint32_t> uses(tape.nodes().size());
  for (const std::uint32_t output : outputs) uses[output] += 2;
  for (std::size_t index = uses.size(); index-- > 0;) {
    const Tape::Node& node = tape.nodes()[index];
    if (uses[index] == 0 || node.operation == Operation::constant || node.operation == Operation::input)
      continue;
    uses[node.left] += node.operation == Operation::add ? 1 : 2;
    if (node.operation != Operation::rest) uses[node.right] += node.operation == Operation::add ? 1 : 2;
  }
  return uses;
}

/// Minus infinity for 0.
double logarithm_of(Number number) {
  constexpr double step = 0x1p200;
  double steps = 0;
  for (; !number.is_zero() && number.to_double() < 1 / step; ++steps) number *= Number(step);
  return std::log(number.to_double()) - steps * std::log(step);
}

}  // namespace

/// A signed wide number.
struct Circuit::Difference {
  void add(const Difference& other, Number factor) {
    plus += other.plus * factor;
    minus += other.minus * factor;
  }
  Difference operator-() const { return {minus, plus}; }

  Number plus;
  Number minus;
};

Circuit::Circuit(Tape& tape, std::span<const Chance> outputs, bool is_conditional)
    : input_count_(tape.input_count()), is_conditional_(is_conditional), constants_{Number(), Number::one()} {
  std::vector<std::uint32_t> wanted;
  for (const Chance& output : outputs) {
    wanted.push_back(tape.node_of(output.yes));
    wanted.push_back(tape.node_of(is_conditional ? output.no : Number()));
  }
  const std::vector<Tape::Node>& nodes = tape.nodes();
  const std::vector<std::uint32_t> uses = count_uses(tape, wanted);
  std::vector<std::uint32_t> positions(nodes.size());
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    if (nodes[index].operation == Operation::input) positions[index] = nodes[index].left;
    if (nodes[index].operation != Operation::constant || uses[index] == 0) continue;
    positions[index] = static_cast<std::uint32_t>(first_step());
    constants_.push_back(tape.constants()[nodes[index].left]);
  }

  // A product whose one use is in a sum becomes part of that sum's step.
  const auto zero = static_cast<std::uint32_t>(input_count_);
  const auto factors = [&](std::uint32_t term) {
    const bool is_fused = nodes[term].operation == Operation::multiply && uses[term] == 1;
    return is_fused ? std::array{positions[nodes[term].left], positions[nodes[term].right]}
                    : std::array{positions[term], zero + 1};
  };
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    const auto [operation, left, right] = nodes[index];
    if (uses[index] == 0 || operation == Operation::constant || operation == Operation::input) continue;
    positions[index] = static_cast<std::uint32_t>(value_count());
    if (operation == Operation::add) {
      steps_.push_back({factors(left)[0], factors(left)[1], factors(right)[0], factors(right)[1]});
    } else if (operation == Operation::rest) {
      steps_.push_back({positions[left], zero, zero, zero, right});
    } else if (uses[index] > 1) {
      steps_.push_back({positions[left], positions[right], zero, zero});
    }
  }
  for (std::size_t index = 0; index < wanted.size(); index += 2) {
    outputs_.push_back({positions[wanted[index]], positions[wanted[index + 1]]});
  }
}

void Circuit::load_constants(std::span<Lanes> values) const {
  for (std::size_t index = 0; index < constants_.size(); ++index) {
    values[input_count_ + index].lanes = Lanes::Vector{} + constants_[index].to_double();
  }
}

Circuit::LaneOutput Circuit::evaluate_lanes(std::span<Lanes> values) const {
  run_forwards(steps_, values.first(value_count()));
  return {values[outputs_[0].yes], values[outputs_[0].no]};
}

Lanes Circuit::differentiate_logarithm(std::span<Lanes> values, const Lanes& weights,
                                       std::span<Lanes> adjoints) const {
  const std::uint32_t output = outputs_[0].yes;
  const auto is_accurate = [&](std::size_t lane) { return values[output].lanes[lane] >= least_accurate; };
  run_forwards(steps_, values);
  std::ranges::fill(adjoints, Lanes{});
  Lanes logarithms{};
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    if (weights.lanes[lane] == 0 || !is_accurate(lane)) continue;
    logarithms.lanes[lane] = std::log(values[output].lanes[lane]);
    adjoints[output].lanes[lane] = weights.lanes[lane] / values[output].lanes[lane];
  }
  run_backwards(steps_, values, adjoints);
  for (std::size_t input = 0; input < input_count_; ++input) adjoints[input].lanes *= values[input].lanes;

  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    if (weights.lanes[lane] == 0 || is_accurate(lane)) continue;
    std::vector<double> inputs(input_count_);
    for (std::size_t input = 0; input < input_count_; ++input) inputs[input] = values[input].lanes[lane];
    const std::vector<Number> wide = evaluate_wide(inputs);
    logarithms.lanes[lane] = logarithm_of(wide[output]);
    if (wide[output].is_zero()) continue;
    std::vector<Difference> wide_adjoints(wide.size());
    wide_adjoints[output].plus = Number(weights.lanes[lane]) * wide[output].reciprocal();
    run_backwards_wide(wide, wide_adjoints);
    for (std::size_t input = 0; input < input_count_; ++input) {
      const auto [plus, minus] = wide_adjoints[input];
      adjoints[input].lanes[lane] = (plus * wide[input]).to_double() - (minus * wide[input]).to_double();
    }
  }
  return logarithms;
}

struct Circuit::Scratch {
  std::vector<Lanes> values;
  std::vector<Lanes> adjoints;
};

/// Calls `visit(first_row, row_count, scratch)` with the values of each block of rows.
template <typename Visit>
void Circuit::for_each_block(std::size_t rows, std::span<const double> inputs, Workers& workers,
                             Visit visit) const {
  const std::size_t blocks_per_task = 1 + steps_worth_a_thread / value_count();
  const std::size_t rows_per_task = blocks_per_task * lane_count;
  std::vector<Scratch> scratches(workers.size());
  workers.for_each((rows + rows_per_task - 1) / rows_per_task, [&](std::size_t task, unsigned worker) {
    Scratch& scratch = scratches[worker];
    scratch.values.resize(value_count());
    load_constants(scratch.values);
    const std::size_t end = std::min(rows, (task + 1) * rows_per_task);
    for (std::size_t first = task * rows_per_task; first < end; first += lane_count) {
      const std::size_t count = std::min(lane_count, end - first);
      for (std::size_t lane = 0; lane < count; ++lane) {
        const std::span<const double> row = inputs.subspan((first + lane) * input_count_, input_count_);
        for (std::size_t input = 0; input < input_count_; ++input)
          scratch.values[input].lanes[lane] = row[input];
      }
      run_forwards(steps_, scratch.values);
      visit(first, count, scratch);
    }
  });
}

// What an underflow loses matters only if the value is then divided by a small one.
bool Circuit::has_underflowed(std::span<const Lanes> values, std::size_t lane) const {
  return is_conditional_ && std::ranges::any_of(outputs_, [&](Output output) {
           return values[output.yes].lanes[lane] < least_accurate && values[output.no].lanes[lane] < 1e-20;
         });
}

void Circuit::evaluate(std::size_t rows, std::span<const double> inputs, std::span<double> outputs,
                       Workers& workers) const {
  for_each_block(rows, inputs, workers, [&](std::size_t first, std::size_t count, const Scratch& scratch) {
    for (std::size_t lane = 0; lane < count; ++lane) {
      double* result = outputs.data() + (first + lane) * output_count();
      if (has_underflowed(scratch.values, lane)) {
        const std::vector<Number> wide =
            evaluate_wide(inputs.subspan((first + lane) * input_count_, input_count_));
        for (const Output output : outputs_)
          *result++ = ratio(wide[output.yes], wide[output.yes] + wide[output.no]);
        continue;
      }
      for (const Output output : outputs_) {
        const double yes = scratch.values[output.yes].lanes[lane];
        *result++ = is_conditional_ ? yes / (yes + scratch.values[output.no].lanes[lane]) : yes;
      }
    }
  });
}

void Circuit::differentiate(std::size_t rows, std::span<const double> inputs, std::span<const double> weights,
                            std::span<double> gradients, Workers& workers) const {
  for_each_block(rows, inputs, workers, [&](std::size_t first, std::size_t count, Scratch& scratch) {
    scratch.adjoints.assign(value_count(), Lanes{});
    for (std::size_t lane = 0; lane < count; ++lane) {
      const double* weight = weights.data() + (first + lane) * output_count();
      for (const Output output : outputs_) {
        const double yes = scratch.values[output.yes].lanes[lane];
        const double no = scratch.values[output.no].lanes[lane];
        scratch.adjoints[output.yes].lanes[lane] +=
            is_conditional_ ? *weight * (no / (yes + no)) / (yes + no) : *weight;
        if (is_conditional_)
          scratch.adjoints[output.no].lanes[lane] -= *weight * (yes / (yes + no)) / (yes + no);
        ++weight;
      }
    }
    run_backwards(steps_, scratch.values, scratch.adjoints);
    for (std::size_t lane = 0; lane < count; ++lane) {
      const std::size_t row = first + lane;
      const std::span<double> gradient = gradients.subspan(row * input_count_, input_count_);
      for (std::size_t input = 0; input < input_count_; ++input)
        gradient[input] = scratch.adjoints[input].lanes[lane];
      if (!has_underflowed(scratch.values, lane)) continue;
      differentiate_wide(inputs.subspan(row * input_count_, input_count_),
                         weights.subspan(row * output_count(), output_count()), gradient);
    }
  });
}

std::vector<Number> Circuit::evaluate_wide(std::span<const double> inputs) const {
  std::vector<Number> values(inputs.begin(), inputs.end());
  values.reserve(value_count());
  values.insert(values.end(), constants_.begin(), constants_.end());
  for (const CircuitStep& step : steps_) {
    if (step.is_rest()) {
      const double rest = 1 - values[step.a].to_double();
      values.emplace_back(rest > rounding_of_sum(step.terms) ? rest : 0);
    } else {
      values.push_back(values[step.a] * values[step.b] + values[step.c] * values[step.d]);
    }
  }
  return values;
}

void Circuit::run_backwards_wide(std::span<const Number> values, std::span<Difference> adjoints) const {
  for (std::size_t index = steps_.size(); index-- > 0;) {
    const CircuitStep& step = steps_[index];
    const Difference adjoint = adjoints[first_step() + index];
    if (step.is_rest()) {
      adjoints[step.a].add(-adjoint, Number::one());
      continue;
    }
    adjoints[step.a].add(adjoint, values[step.b]);
    adjoints[step.b].add(adjoint, values[step.a]);
    adjoints[step.c].add(adjoint, values[step.d]);
    adjoints[step.d].add(adjoint, values[step.c]);
  }
}

void Circuit::differentiate_wide(std::span<const double> inputs, std::span<const double> weights,
                                 std::span<double> gradients) const {
  const std::vector<Number> values = evaluate_wide(inputs);
  std::vector<Difference> adjoints(values.size());
  for (std::size_t index = 0; index < outputs_.size(); ++index) {
    const auto [yes, no] = outputs_[index];
    if ((values[yes] + values[no]).is_zero()) {
      return std::fill(gradients.begin(), gradients.end(), std::numeric_limits<double>::quiet_NaN());
    }
    const Number inverse = (values[yes] + values[no]).reciprocal();
    const Difference weight{Number(std::max(0.0, weights[index])), Number(std::max(0.0, -weights[index]))};
    adjoints[yes].add(weight, values[no] * inverse * inverse);
    adjoints[no].add(-weight, values[yes] * inverse * inverse);
  }
  run_backwards_wide(values, adjoints);
  for (std::size_t input = 0; input < input_count_; ++input) {
    gradients[input] = adjoints[input].plus.to_double() - adjoints[input].minus.to_double();
  }
}

}  // namespace maybelog::count
