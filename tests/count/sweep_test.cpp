#include "count/sweep/sweep.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "count/one_attempt.hpp"

namespace maybelog::count::sweep {
namespace {

/// Returns the fraction of the answers that the sweep took on.
double check_sweep(const Example& example, const std::vector<double>& expected) {
  const std::vector<Probability> found = attempt_once(count_by_sweep, example, {});
  double settled = 0;
  for (std::size_t answer = 0; answer < found.size(); ++answer) {
    if (found[answer].kind != Kind::exact) continue;
    EXPECT_NEAR(found[answer].value, expected[answer], 1e-12 * expected[answer]) << "answer " << answer;
    ++settled;
  }
  return settled / static_cast<double>(found.size());
}

TEST(Sweep, AgreesWithTheWorldsOnAnyLineageThatItTakes) {
  constexpr std::uint32_t count = 1000;
  double settled = 0;
  for (std::uint32_t seed = 0; seed < count && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = small_example(seed);
    if (const auto expected = by_worlds(example.question())) settled += check_sweep(example, *expected);
  }
  EXPECT_GT(settled, count / 2);
}

TEST(Sweep, AgreesWithDiagramsOnNetworks) {
  constexpr std::uint32_t count = 400;
  double settled = 0;
  for (std::uint32_t seed = 0; seed < count && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = small_network(seed);
    if (const auto expected = by_diagrams(example)) settled += check_sweep(example, *expected);
  }
  EXPECT_GT(settled, count * 0.8);
}

TEST(Sweep, KeepsTheRelativeAccuracyOfARareConnection) {
  // All but the 252 shortest paths are negligible.
  const double expected = 252 * std::pow(1e-20, 10);
  EXPECT_NEAR(attempt_once(count_by_sweep, grid(6, 6, 1e-20), {})[0].value, expected, 1e-12 * expected);
}

TEST(Sweep, ConditionsOnEvidenceBelowTheRangeOfADouble) {
  Example example = grid(2, 400, 0.01);
  example.evidence = example.answers;
  example.answers = {example.atom({{example.evidence[0], example.coin(0.25)}})};
  EXPECT_NEAR(attempt_once(count_by_sweep, example, {})[0].value, 0.25, 1e-12);
}

TEST(Sweep, TakesARootThatNeedsSeveralNodes) {
  Example example = grid(3, 3, 0.5);
  example.answers = {example.atom({{Literal(AtomId{3}), Literal(AtomId{7}), !Literal(AtomId{5})}})};
  EXPECT_EQ(check_sweep(example, by_diagrams(example).value()), 1);
}

TEST(Sweep, TakesWorkLinearInTheLength) {
  constexpr std::uint32_t length = 1000;
  EXPECT_EQ(attempt_once(count_by_sweep, grid(3, length, 0.9), {}, 3000 * length)[0].kind, Kind::exact);
}

TEST(Sweep, DeclinesANetworkThatIsTooWide) {
  EXPECT_EQ(attempt_once(count_by_sweep, grid(50, 50, 0.5), {})[0].kind, Kind::bounds);
}

}  // namespace
}  // namespace maybelog::count::sweep
