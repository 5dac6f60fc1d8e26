#include "count/approximate/sampling.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "count/approximate/confidence.hpp"
#include "count/approximate/proof_sampler.hpp"
#include "count/one_attempt.hpp"
#include "lineage/simplify/simplify.hpp"

namespace maybelog::count::approximate {
namespace {

/// Makes every coin rarer, so that proofs get drawn.
Example thinned(Example example, double factor) {
  for (double& probability : example.lineage.probabilities) probability *= factor;
  return example;
}

struct Misses {
  void add(const Example& example, const std::vector<double>& expected, const Settings& settings) {
    const std::vector<Probability> found = attempt_once(estimate_by_sampling, example, settings, 2'000'000);
    for (std::size_t answer = 0; answer < found.size(); ++answer) {
      if (found[answer].kind != Kind::estimate) continue;
      EXPECT_LE(found[answer].upper - found[answer].lower, settings.epsilon);
      ++estimates;
      if (expected[answer] < found[answer].lower * (1 - 1e-12) ||
          expected[answer] > found[answer].upper * (1 + 1e-12)) {
        ++misses;
      }
    }
  }

  int estimates = 0;
  int misses = 0;
};

TEST(Sampling, MissesNoMoreOftenThanDeltaAllows) {
  Settings settings{.epsilon = 0.05, .sample = true, .delta = 0.002};
  Misses tally;
  for (std::uint32_t seed = 0; seed < 400; ++seed) {
    settings.seed = seed;
    const Example example = small_example(seed);
    if (const auto expected = by_worlds(example.question())) tally.add(example, *expected, settings);
    const Example network = small_network(seed);
    if (seed % 4 != 0) continue;
    if (const auto expected = by_diagrams(network)) tally.add(network, *expected, settings);
  }
  EXPECT_GT(tally.estimates, 1000);
  EXPECT_LE(tally.misses, tally.estimates * settings.delta);
}

/// Says whether proofs were drawn.
bool check_acceptance(const Example& example, double expected) {
  Budget budget;
  Work work(Work::unlimited, budget);
  const Piece piece = simplify(slice(example.lineage, example.answers), budget);
  const Nnf formula(piece, {&piece.roots, 1}, work);
  ProofSampler sampler(formula, formula.roots[0], 1, work);
  Tally tally;
  for (; tally.trials < 10'000; tally.trials += Lanes::count) {
    sampler.draw();
    tally.hits += sampler.accepted().size();
  }
  const Estimate rate = estimate_rate(tally, 1e-7);
  EXPECT_LE(rate.lower * sampler.mass(), expected * (1 + 1e-12));
  EXPECT_GE(rate.upper * sampler.mass(), expected * (1 - 1e-12));
  return sampler.mass() < 1;
}

TEST(Sampling, AcceptsProofsWithoutBias) {
  int with_proofs = 0;
  for (std::uint32_t seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Example example = thinned(seed % 2 == 0 ? small_example(seed) : small_network(seed), 0.5);
    example.answers = {example.answers[0].positive()};
    example.evidence.clear();
    with_proofs += check_acceptance(example, by_diagrams(example).value()[0]) ? 1 : 0;
  }
  EXPECT_GT(with_proofs, 100);
}

TEST(Sampling, GetsTheSizeOfARareAnswerRight) {
  const Example example = grid(4, 4, 0.001);
  const double expected = by_diagrams(example).value()[0];
  const Probability found = attempt_once(estimate_by_sampling, example, {.sample = true})[0];
  EXPECT_LT(expected, 1e-16);
  EXPECT_TRUE(found.lower <= expected && expected <= found.upper);
  EXPECT_GE(found.lower, 0.9 * found.upper);
}

TEST(Sampling, ConditionsOnRareEvidence) {
  Example example = grid(3, 3, 0.001);
  example.evidence = example.answers;
  example.answers = {Literal(AtomId{5})};
  const double expected = by_diagrams(example).value()[0];
  const Probability found = attempt_once(estimate_by_sampling, example, {.epsilon = 0.05, .sample = true})[0];
  EXPECT_EQ(found.kind, Kind::estimate);
  EXPECT_TRUE(found.lower <= expected && expected <= found.upper);
}

TEST(Sampling, RepeatsBySeedOnAnyNumberOfThreads) {
  const Example example = grid(8, 8, 0.6);
  const auto estimate = [&](std::uint64_t seed, unsigned threads) {
    Budget budget;
    Workers workers(threads);
    const Settings settings{.epsilon = 0.05, .sample = true, .seed = seed, .forced = Method::sampling};
    return count(example.question(), settings, budget, workers).probabilities[0].value;
  };
  EXPECT_EQ(estimate(1, 1), estimate(1, 3));
  EXPECT_NE(estimate(1, 1), estimate(2, 1));
}

TEST(Confidence, CoversEveryRate) {
  constexpr int trials = 60;
  constexpr double risk = 0.1;
  for (int percent = 1; percent < 100; percent += 7) {
    const double rate = percent / 100.0;
    double missed = 0;
    double chance = std::pow(1 - rate, trials);
    for (std::uint64_t hits = 0; hits <= trials; ++hits) {
      const Estimate estimate = estimate_rate({hits, trials}, risk);
      if (rate < estimate.lower || rate > estimate.upper) missed += chance;
      chance *= rate / (1 - rate) * static_cast<double>(trials - hits) / static_cast<double>(hits + 1);
    }
    EXPECT_LE(missed, risk) << rate;
  }
}

}  // namespace
}  // namespace maybelog::count::approximate
