#include "count/circuit/compile.hpp"

#include <array>

#include "base/id_map.hpp"
#include "count/schedule/solve.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

Circuit record(const Question& question, const std::function<Number(CoinId)>& weigh, Tape& tape,
               Budget& budget) {
  std::vector<Literal> roots(question.answers.begin(), question.answers.end());
  roots.insert(roots.end(), question.evidence.begin(), question.evidence.end());
  Workers this_thread(1);  // The tape is this thread's alone.

  std::vector<Outcome> outcomes(question.answers.size());
  solve(slice(question.lineage, roots, weigh, budget), question.evidence.size(),
        {Aim::recorded, {}, outcomes, budget, this_thread});

  std::vector<Chance> outputs;
  outputs.reserve(outcomes.size());
  for (const Outcome& outcome : outcomes) outputs.push_back(outcome.finding.joint);
  return {tape, outputs, !question.evidence.empty()};
}

}  // namespace

Circuit compile(const Question& question, std::span<const double> values, const InputOf& input_of,
                Budget& budget) {
  Tape tape;
  std::vector<Number> inputs;
  for (const double value : values) inputs.push_back(tape.add_input(value));
  const auto weigh = [&](CoinId coin) {
    const std::optional<std::uint32_t> input = input_of(coin);
    return input ? inputs[*input] : Number(question.lineage.probability(coin));
  };
  return record(question, weigh, tape, budget);
}

std::vector<Influence> influences(const Lineage& lineage, Literal answer, std::span<const Literal> evidence,
                                  Budget& budget) {
  Tape tape;
  std::vector<Influence> result;
  std::vector<double> probabilities;
  const auto weigh = [&](CoinId coin) {
    result.push_back({coin, 0});
    return tape.add_input(probabilities.emplace_back(lineage.probability(coin)));
  };
  const Circuit circuit = record({lineage, {&answer, 1}, evidence}, weigh, tape, budget);
  std::vector<double> gradient(result.size());
  Workers this_thread(1);
  circuit.differentiate(1, probabilities, std::array{1.0}, gradient, this_thread);
  for (std::size_t input = 0; input < result.size(); ++input) result[input].derivative = gradient[input];
  return result;
}

}  // namespace maybelog::count
