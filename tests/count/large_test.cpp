// Lineage too large to enumerate, whose answers are known in closed form or from another method.
#include <array>
#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "count/d_tree/switches.hpp"
#include "count/one_attempt.hpp"

namespace maybelog::count {
namespace {

constexpr std::array exact_methods{Method::shapes, Method::d_tree, Method::diagrams, Method::elimination};

std::uint64_t settled_by(const Result& result, std::string_view method) {
  for (const Statistics::Count& entry : result.methods) {
    if (entry.name == method) return entry.value;
  }
  return 0;
}

double draw(std::mt19937& random) {
  return static_cast<double>(1 + random() % 98) / 100;
}

/// Whether a path of two edges leads from a start through objects that exist, as a question about a scene
/// asks.
Example scene(std::uint32_t objects, std::uint32_t middles, std::uint32_t seed) {
  std::mt19937 random(seed);
  Example example;
  std::vector<Literal> exists;
  while (exists.size() < objects) exists.push_back(example.coin(draw(random)));
  std::vector<std::vector<Literal>> paths;
  for (std::uint32_t middle = 0; middle < middles; ++middle) {
    std::vector<std::vector<Literal>> onwards;
    for (const Literal end : exists) {
      if (random() % 2 == 0) onwards.push_back({example.coin(draw(random) / 4), end});
    }
    paths.push_back({example.coin(draw(random)), exists[middle], example.atom(onwards)});
  }
  example.answers = {example.atom(paths)};
  if (seed % 2 == 1) example.evidence = {!example.atom({{exists[0], exists[1]}})};
  return example;
}

TEST(LargeCount, TinyProbabilitiesKeepTheirRelativeAccuracy) {
  Example example;
  const Literal a = example.coin(1e-100), b = example.coin(2e-100), c = example.coin(3e-100);
  const Literal two_of_three = example.atom({{a, b}, {b, c}, {a, c}});
  example.answers = {two_of_three, !example.atom({{!two_of_three}, {!a}})};
  for (const Method method : exact_methods) {
    const Result result = counted(example, method);
    EXPECT_NEAR(result.probabilities[0].value / 11e-200, 1, 1e-12);
    EXPECT_NEAR(result.probabilities[1].value / 5e-200, 1, 1e-12);
  }
}

TEST(LargeCount, EveryStepOfALongTwoWayPath) {
  constexpr std::uint32_t length = 30'000;
  constexpr double link = 0.9999;
  Example example;
  for (std::uint32_t step = 0; step <= length; ++step) example.coin(link);
  for (std::uint32_t step = 1; step <= length; ++step) {
    const Literal before = step == 1 ? Literal::always() : Literal(AtomId{step - 1});
    const Literal after = step == length ? Literal::never() : Literal(AtomId{step + 1});
    example.answers.push_back(
        example.atom({{before, Literal(CoinId{step - 1})}, {after, Literal(CoinId{step})}}));
  }
  const Result result = counted(example);
  for (std::uint32_t step = 1; step <= length; ++step) {
    ASSERT_NEAR(result.probabilities[step - 1].value, std::pow(link, step), 1e-10);
  }
}

TEST(LargeCount, EveryStateOfAHiddenChain) {
  constexpr std::size_t length = 3'000;
  constexpr double stay = 0.8;
  constexpr std::array shows{0.1, 0.7};
  Example example;
  Literal state = example.coin(0.5);
  for (std::size_t step = 0; step < length; ++step) {
    state = example.atom({{state, example.coin(stay)}, {!state, example.coin(1 - stay)}});
    const Literal sign = example.atom({{!state, example.coin(shows[0])}, {state, example.coin(shows[1])}});
    example.answers.push_back(state);
    example.evidence.push_back(step % 3 == 0 ? sign : !sign);
  }

  // The odds of each state, from the signs up to it and from those after it.
  const auto sign_odds = [&](std::size_t step) {
    return step % 3 == 0 ? shows[1] / shows[0] : (1 - shows[1]) / (1 - shows[0]);
  };
  const auto carried = [&](double odds) { return (odds * stay + 1 - stay) / (odds * (1 - stay) + stay); };
  std::vector<double> odds(length);
  for (std::size_t step = 0; step < length; ++step)
    odds[step] = carried(step == 0 ? 1 : odds[step - 1]) * sign_odds(step);
  double later = 1;
  for (std::size_t step = length; step-- > 0; later = carried(later * sign_odds(step))) odds[step] *= later;

  for (const Method method : {Method::elimination, Method::diagrams}) {
    const Result result = counted(example, method);
    for (std::size_t step = 0; step < length; ++step) {
      ASSERT_NEAR(result.probabilities[step].value, odds[step] / (1 + odds[step]), 1e-10);
    }
  }
}

TEST(LargeCount, TwoWideChoicesAgree) {
  constexpr int width = 512;
  Example example;
  std::vector<std::vector<Literal>> equal;
  equal.reserve(width);
  for (int value = 0; value < width; ++value) {
    equal.push_back({example.coin(1.0 / width, ChoiceId{0}), example.coin(0.5 / width, ChoiceId{1})});
  }
  example.answers = {example.atom(equal)};
  for (const Method method : exact_methods)
    EXPECT_DOUBLE_EQ(counted(example, method).probabilities[0].value, 0.5 / width);
}

TEST(LargeCount, SwitchesAgreeWithDiagrams) {
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    const Example example = scene(12, 4 + seed / 3, seed);
    const Probability found = attempt_once(count_by_switches, example, {})[0];
    EXPECT_EQ(found.kind, Kind::exact);
    EXPECT_NEAR(found.value, by_diagrams(example).value()[0], 1e-13);
  }
}

TEST(LargeCount, ManySmallAnswersGoByShapeOnAnyNumberOfThreads) {
  std::mt19937 random(3);
  Example example;
  std::vector<double> expected;
  for (int answer = 0; answer < 5'000; ++answer) {
    const double shared = draw(random);
    const Literal hub = example.coin(shared);
    std::vector<std::vector<Literal>> derivations;
    double none = 1;
    for (std::size_t more = 1 + random() % 5; more > 0; --more) {
      const double own = draw(random);
      derivations.push_back({hub, example.coin(own)});
      none *= 1 - own;
    }
    example.answers.push_back(example.atom(derivations));
    expected.push_back(shared * (1 - none));
  }
  const Result alone = counted(example);
  const Result together = counted(example, std::nullopt, 3);
  EXPECT_EQ(settled_by(together, "shapes"), expected.size());
  for (std::size_t answer = 0; answer < expected.size(); ++answer) {
    ASSERT_NEAR(alone.probabilities[answer].value, expected[answer], 1e-14);
    ASSERT_EQ(alone.probabilities[answer].value, together.probabilities[answer].value);
  }
}

TEST(LargeCount, CompetingMethodsGiveTheSameBitsOnAnyNumberOfThreads) {
  for (const Example& example : {scene(24, 13, 1), grid(5, 6, 0.6)}) {
    const Result alone = counted(example);
    EXPECT_EQ(alone.probabilities[0].kind, Kind::exact);
    EXPECT_EQ(alone.probabilities[0].value, counted(example, std::nullopt, 4).probabilities[0].value);
  }
}

TEST(LargeCount, AStopBeforeAnyMethodStillGivesLowerBounds) {
  const Example example = grid(4, 4, 0.9);
  const std::atomic<bool> interrupt = true;
  Budget budget({.interrupt = &interrupt});
  Workers workers(1);
  const Result result = count(example.question(), {}, budget, workers);
  EXPECT_EQ(result.stopped, Stop::interrupt);
  EXPECT_GT(result.probabilities[0].lower, 0.1);
  EXPECT_LT(result.probabilities[0].lower, counted(example).probabilities[0].value);
}

TEST(LargeCount, LowerBoundsAfterAStopHold) {
  const std::atomic<bool> interrupt = true;
  Budget budget({.interrupt = &interrupt});
  Workers workers(1);
  for (std::uint32_t seed = 0; seed < 500; ++seed) {
    Example example = small_example(seed);
    example.evidence.clear();
    const Result result = count(example.question(), {}, budget, workers);
    const std::vector<double> expected = by_worlds(example.question()).value();
    for (std::size_t answer = 0; answer < expected.size(); ++answer) {
      ASSERT_LE(result.probabilities[answer].lower, expected[answer]) << seed;
    }
  }
}

}  // namespace
}  // namespace maybelog::count
