#include "count/approximate/bounds.hpp"

#include <gtest/gtest.h>

#include "count/one_attempt.hpp"

namespace maybelog::count::approximate {
namespace {

/// For the rounding of the expected values, and of the simplified coins.
constexpr double tolerance = 1e-14;

void check_every_budget(Example example, const std::vector<double>& expected) {
  const std::vector<Literal> answers = example.answers;
  for (std::size_t answer = 0; answer < expected.size(); ++answer) {
    example.answers = {answers[answer]};
    Probability before;
    for (std::uint64_t work = 100; work < 1'000'000 && before.upper - before.lower > 1e-9; work *= 3) {
      const Probability found = attempt_once(tighten_bounds, example, {}, work)[0];
      ASSERT_LE(found.lower, expected[answer] * (1 + tolerance)) << "answer " << answer << ", work " << work;
      ASSERT_GE(found.upper, expected[answer] * (1 - tolerance)) << "answer " << answer << ", work " << work;
      ASSERT_GE(found.lower, before.lower);
      ASSERT_LE(found.upper, before.upper);
      before = found;
    }
  }
}

TEST(Bounds, HoldAndTightenAtEveryBudget) {
  for (std::uint32_t seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Example example = small_example(seed);
    if (const auto expected = by_worlds(example.question()))
      check_every_budget(std::move(example), *expected);
  }
}

TEST(Bounds, HoldAndTightenOnNetworks) {
  for (std::uint32_t seed = 0; seed < 100 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Example example = small_network(seed);
    if (const auto expected = by_diagrams(example)) check_every_budget(std::move(example), *expected);
  }
}

TEST(Bounds, ReachAnyEpsilonOnSmallLineage) {
  for (std::uint32_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    const Example example = small_example(seed);
    if (!by_worlds(example.question())) continue;
    for (const Probability& found : attempt_once(tighten_bounds, example, {.epsilon = 1e-6})) {
      EXPECT_LE(found.upper - found.lower, 1e-6) << seed;
    }
  }
}

TEST(Bounds, CloseOnANetworkTooWideToCount) {
  const Probability found =
      attempt_once(tighten_bounds, grid(18, 18, 0.95), {.epsilon = 0.02}, 20'000'000)[0];
  EXPECT_LE(found.upper - found.lower, 0.02);
}

TEST(Bounds, DoNotMistakeAnUnderflowForImpossibility) {
  // Every single path is less likely than the least double, but some path is nearly certain.
  Example example;
  Literal previous = Literal::always();
  for (int stage = 0; stage < 1200; ++stage) {
    std::vector<std::vector<Literal>> derivations(20);
    for (std::vector<Literal>& body : derivations) body = {previous, example.coin(0.5)};
    previous = example.atom(derivations);
  }
  example.answers = {previous};
  EXPECT_GT(attempt_once(tighten_bounds, example, {.epsilon = 0.01})[0].lower, 0.98);
}

}  // namespace
}  // namespace maybelog::count::approximate
