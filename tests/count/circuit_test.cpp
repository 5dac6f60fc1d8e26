#include <array>
#include <cmath>
#include <numeric>
#include <random>

#include <gtest/gtest.h>

#include "count/circuit/compile.hpp"
#include "count/small_lineage.hpp"

namespace maybelog::count {
namespace {

std::vector<CoinId> all_coins(const Lineage& lineage) {
  std::vector<CoinId> coins;
  for (std::uint32_t coin = 0; coin < lineage.coin_count(); ++coin) coins.push_back(CoinId{coin});
  return coins;
}

Circuit compile_for(const Question& question, std::span<const CoinId> coins, Budget& budget) {
  std::vector<double> values;
  for (const CoinId coin : coins) values.push_back(question.lineage.probability(coin));
  const auto input_of = [&](CoinId coin) {
    const std::uint32_t position = std::ranges::find(coins, coin) - coins.begin();
    return position < coins.size() ? std::optional(position) : std::nullopt;
  };
  return compile(question, values, input_of, budget);
}

/// The answers' probabilities by enumeration, each times its weight, with one coin's probability moved.
double weighted_sum(Example& example, std::span<const double> weights, std::size_t coin, double shift) {
  const double before =
      std::exchange(example.lineage.probabilities[coin], example.lineage.probabilities[coin] + shift);
  const std::vector<double> answers = by_worlds(example.question()).value_or(std::vector<double>());
  example.lineage.probabilities[coin] = before;
  return std::inner_product(answers.begin(), answers.end(), weights.begin(), 0.0);
}

TEST(Circuit, ValuesAndGradientsMatchTheWorlds) {
  Budget budget;
  Workers workers(1);
  for (std::uint32_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Example example = small_example(seed);
    if (!by_worlds(example.question())) continue;
    const Circuit circuit = compile_for(example.question(), all_coins(example.lineage), budget);
    // Other probabilities than it was compiled with, and some that are 0 or 1 in both.
    for (std::size_t coin = 0; coin < example.lineage.coin_count(); coin += 2)
      example.lineage.probabilities[coin] /= 2;
    const auto expected = by_worlds(example.question());
    ASSERT_TRUE(expected);

    std::vector<double> outputs(circuit.output_count());
    circuit.evaluate(1, example.lineage.probabilities, outputs, workers);
    for (std::size_t answer = 0; answer < outputs.size(); ++answer)
      EXPECT_NEAR(outputs[answer], (*expected)[answer], 1e-12);

    const std::array weights{1.0, -2.0, 0.5, 3.0};
    std::vector<double> gradient(circuit.input_count());
    circuit.differentiate(1, example.lineage.probabilities, weights, gradient, workers);
    for (std::size_t coin = 0; coin < gradient.size(); ++coin) {
      constexpr double step = 1e-7;
      const double slope =
          (weighted_sum(example, weights, coin, step) - weighted_sum(example, weights, coin, -step)) /
          (2 * step);
      EXPECT_NEAR(gradient[coin], slope, 1e-5 * (1 + std::abs(slope))) << "coin " << coin;
    }
  }
}

TEST(Circuit, ABatchEqualsItsRowsOnAnyNumberOfThreads) {
  Example example;
  const Literal a = example.coin(0.5), b = example.coin(0.5), c = example.coin(0.25);
  example.answers = {example.atom({{a, b}, {b, !c}, {a, c}}), !a};
  Budget budget;
  const Circuit circuit = compile_for(example.question(), std::array{b.coin(), a.coin()}, budget);

  constexpr std::size_t rows = 100'003;
  std::mt19937 random(1);
  std::vector<double> inputs(2 * rows);
  for (double& input : inputs) input = static_cast<double>(random() % 101) / 100;
  std::vector<double> outputs(2 * rows);
  std::vector<double> gradients(2 * rows);
  Workers workers(3);
  circuit.evaluate(rows, inputs, outputs, workers);
  circuit.differentiate(rows, inputs, std::vector<double>(2 * rows, 1), gradients, workers);
  for (std::size_t at = 0; at < 2 * rows; at += 2) {
    ASSERT_NEAR(outputs[at], 0.75 * inputs[at] + 0.25 * inputs[at + 1], 1e-15);
    ASSERT_NEAR(outputs[at + 1], 1 - inputs[at + 1], 1e-15);
    ASSERT_NEAR(gradients[at], 0.75, 1e-15);
    ASSERT_NEAR(gradients[at + 1], -0.75, 1e-15);
  }
}

TEST(Circuit, SumsOfTwoDigitNumbersStaySmall) {
  Example example;
  std::array<std::vector<Literal>, 4> digits;
  for (std::uint32_t place = 0; place < 4; ++place) {
    for (int digit = 0; digit < 10; ++digit) digits[place].push_back(example.coin(0.1, ChoiceId{place}));
  }
  std::vector<std::vector<std::vector<Literal>>> ways(199);
  for (std::size_t first = 0; first < 100; ++first) {
    for (std::size_t second = 0; second < 100; ++second) {
      ways[first + second].push_back(
          {digits[0][first / 10], digits[1][first % 10], digits[2][second / 10], digits[3][second % 10]});
    }
  }
  for (const auto& derivations : ways) example.answers.push_back(example.atom(derivations));
  Budget budget;
  const Circuit circuit = compile_for(example.question(), all_coins(example.lineage), budget);
  EXPECT_LT(circuit.size(), 6'000);

  std::vector<double> outputs(199);
  Workers workers(1);
  circuit.evaluate(1, example.lineage.probabilities, outputs, workers);
  for (std::size_t sum = 0; sum < 199; ++sum)
    EXPECT_NEAR(outputs[sum], static_cast<double>(ways[sum].size()) / 1e4, 1e-15);
}

TEST(Circuit, SurvivesEvidenceThatUnderflowsADouble) {
  Example example;
  const Literal cause = example.coin(0.3);
  for (int sign = 0; sign < 400; ++sign) {
    example.evidence.push_back(example.atom({{cause, example.coin(0.01)}, {!cause, example.coin(0.01)}}));
  }
  Budget budget;
  const std::vector<Influence> found = influences(example.lineage, cause, example.evidence, budget);
  ASSERT_EQ(found.size(), 801);
  for (const Influence& influence : found) {
    const double expected = influence.coin == cause.coin() ? 1 : index_of(influence.coin) % 2 == 1 ? 21 : -21;
    EXPECT_NEAR(influence.derivative, expected, 1e-9);
  }

  const Circuit circuit =
      compile_for({example.lineage, {&cause, 1}, example.evidence}, std::array{cause.coin()}, budget);
  std::array<double, 2> outputs{};
  Workers workers(1);
  circuit.evaluate(2, std::array{0.6, 1.0}, outputs, workers);
  EXPECT_NEAR(outputs[0], 0.6, 1e-12);
  EXPECT_EQ(outputs[1], 1);
}

}  // namespace
}  // namespace maybelog::count
