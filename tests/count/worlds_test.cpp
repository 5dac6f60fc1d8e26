// The questions about whole worlds, against going through every world.
#include "count/worlds/worlds.hpp"

#include <cmath>
#include <map>
#include <random>

#include <gtest/gtest.h>

#include "count/every_world.hpp"
#include "count/worlds/core_search.hpp"
#include "count/worlds/decider.hpp"

namespace maybelog::count {
namespace {

constexpr std::uint32_t example_count = 1500;

class WholeWorlds : public testing::Test {
 protected:
  Budget budget_;
  Workers workers_{1};
};

std::vector<bool> values_in(const World& world, std::span<const Literal> literals) {
  std::vector<bool> values;
  for (const Literal literal : literals) values.push_back(world.holds(literal));
  return values;
}

/// The probability of each joint value of the answers, together with the evidence.
std::map<std::vector<bool>, double> joint_values(const Example& example) {
  std::map<std::vector<bool>, double> joint;
  for_each_world(example.lineage, [&](const World& world) {
    if (world.weight > 0 && world.holds_all(example.evidence))
      joint[values_in(world, example.answers)] += world.weight;
  });
  return joint;
}

TEST_F(WholeWorlds, TheMostProbableIsThatOfEnumeration) {
  for (std::uint32_t seed = 0; seed < 2 * example_count; ++seed) {
    SCOPED_TRACE(seed);
    const Rules rules =
        seed % 2 == 0 ? with_some_conditional(observed_example(seed), seed) : random_rules(seed);
    const Question question = rules.example.question();
    double best = 0;
    std::map<std::pair<std::vector<CoinId>, std::vector<bool>>, double> weights;
    for_each_world(question.lineage, [&](const World& world) {
      if (!world.holds_all(question.evidence)) return;
      const auto [weight, coins] = rules.tossed_in(world);
      best = std::max(best, weight);
      weights[{coins, values_in(world, question.answers)}] = weight;
    });
    if (best == 0) {
      EXPECT_THROW(most_probable_world(question, rules.is_conditional, budget_, workers_),
                   ImpossibleEvidence);
      continue;
    }
    const Optimum found = most_probable_world(question, rules.is_conditional, budget_, workers_);
    ASSERT_NEAR(found.score, std::log(best), 1e-9);
    ASSERT_NEAR((weights[{found.coins, found.holds}]), best, best * 1e-9);
    ASSERT_EQ(found.upper, found.score);
  }
}

// On lineage so small, a compiled form would always come first.
TEST_F(WholeWorlds, TheSearchByCoresIsExactAndBoundsItsScoreWhereverItStops) {
  for (std::uint32_t seed = 0; seed < example_count; ++seed) {
    SCOPED_TRACE(seed);
    Example example = observed_example(seed);
    example.answers.clear();
    double score = 0;
    double upper = 0;
    for (const worlds::Part& part : worlds::split(example.question(), budget_)) {
      worlds::CoreSearch search(part);
      double least_upper = 0;
      for (double allowed = 50;
           !worlds::within(allowed, budget_, [&](Work& work) { return search.run(work), true; });
           allowed *= 1.2)
        least_upper = std::min(least_upper, search.scores().upper());
      score += search.scores().best();
      upper += least_upper;
      for (const CoinId coin : part.origins) example.answers.emplace_back(coin);
    }
    double best = 0;
    for (const auto& [values, weight] : joint_values(example)) best = std::max(best, weight);
    ASSERT_NEAR(std::exp(score), best, best * 1e-9);
    ASSERT_GE(std::exp(upper), best * (1 - 1e-9));
  }
}

TEST_F(WholeWorlds, TheMostProbableValuesAreThoseOfEnumeration) {
  for (std::uint32_t seed = 0; seed < example_count; ++seed) {
    SCOPED_TRACE(seed);
    const Example example = seed % 2 == 0 ? small_example(seed) : random_rules(seed).example;
    std::map<std::vector<bool>, double> joint = joint_values(example);
    if (joint.empty()) {
      EXPECT_THROW(most_probable_values(example.question(), budget_, workers_), ImpossibleEvidence);
      continue;
    }
    double best = 0;
    for (const auto& [values, weight] : joint) best = std::max(best, weight);
    const Optimum found = most_probable_values(example.question(), budget_, workers_);
    ASSERT_NEAR(found.score, std::log(best), 1e-9);
    ASSERT_NEAR(joint[found.holds], best, best * 1e-9);
  }
}

TEST_F(WholeWorlds, SamplesFitTheJointDistribution) {
  constexpr std::size_t draws = 2000;
  for (std::uint32_t seed = 0; seed < example_count / 3; ++seed) {
    SCOPED_TRACE(seed);
    Example example = seed % 2 == 0 ? observed_example(seed) : random_rules(seed).example;
    for (std::uint32_t coin = seed % 3; coin < example.lineage.coin_count(); coin += 3)
      example.answers.emplace_back(CoinId{coin});
    const std::map<std::vector<bool>, double> joint = joint_values(example);
    if (joint.empty()) {
      EXPECT_THROW(sample_worlds(example.question(), draws, seed, budget_, workers_), ImpossibleEvidence);
      continue;
    }
    const Samples samples = sample_worlds(example.question(), draws, seed, budget_, workers_);
    ASSERT_EQ(samples.worlds.size(), draws);
    std::map<std::vector<bool>, double> counts;
    for (const std::vector<std::uint32_t>& world : samples.worlds) {
      std::vector<bool> values(example.answers.size());
      for (const std::uint32_t answer : world) values[answer] = true;
      ASSERT_TRUE(joint.contains(values));
      ++counts[values];
    }
    ASSERT_TRUE(fits(counts, joint));
  }
}

TEST_F(WholeWorlds, TheBestDecisionsAreThoseOfEnumeration) {
  for (std::uint32_t seed = 0; seed < example_count; ++seed) {
    SCOPED_TRACE(seed);
    const Example example = seed % 2 == 0 ? small_example(seed) : random_rules(seed).example;
    const std::vector<bool> is_decision = flag_tosses(example.lineage, seed);
    std::mt19937 random(seed);
    std::vector<double> utilities(example.answers.size());
    for (double& utility : utilities) utility = static_cast<double>(random() % 21) - 10;

    std::map<std::vector<CoinId>, std::pair<double, double>> plans;  // A sum of utilities, and of weights
    const auto add = [&](const World& world) {
      if (world.weight == 0 || !world.holds_all(example.evidence)) return;
      std::vector<CoinId> taken;
      for (std::uint32_t coin = 0; coin < is_decision.size(); ++coin) {
        if (is_decision[coin] && world.coins[coin]) taken.push_back(CoinId{coin});
      }
      for (std::size_t answer = 0; answer < utilities.size(); ++answer)
        plans[taken].first += world.holds(example.answers[answer]) ? world.weight * utilities[answer] : 0;
      plans[taken].second += world.weight;
    };
    for_each_world(example.lineage, add, is_decision);
    if (plans.empty()) {
      EXPECT_THROW(best_decisions(example.question(), utilities, is_decision, budget_, workers_),
                   ImpossibleEvidence);
      continue;
    }
    double best = -1e9;
    for (const auto& [taken, sums] : plans) best = std::max(best, sums.first / sums.second);
    const Optimum found = best_decisions(example.question(), utilities, is_decision, budget_, workers_);
    ASSERT_NEAR(found.score, best, 1e-9);
    ASSERT_NEAR(plans[found.coins].first / plans[found.coins].second, best, 1e-9);

    // Tables would always come first here, so the search is also run alone.
    Lineage lineage = worlds::copy_of(example.lineage);
    const std::vector<worlds::Decision> decisions = worlds::find_decisions(lineage, is_decision);
    worlds::Decider decider(
        decisions,
        worlds::compile_terms({lineage, example.answers, example.evidence}, utilities, decisions, budget_),
        budget_, workers_);
    for (double allowed = 50;
         !worlds::within(allowed, budget_, [&](Work& work) { return decider.search(work); }); allowed *= 1.2)
      ASSERT_GE(decider.upper(), best - 1e-9);
    ASSERT_NEAR(decider.score(), best, 1e-9);
  }
}

}  // namespace
}  // namespace maybelog::count
