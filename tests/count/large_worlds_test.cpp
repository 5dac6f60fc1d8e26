// The questions about whole worlds, where there are too many to go through.
#include <cmath>
#include <queue>
#include <random>

#include <gtest/gtest.h>

#include "count/small_lineage.hpp"
#include "count/worlds/worlds.hpp"

namespace maybelog::count {
namespace {

class LargeWorlds : public testing::Test {
 protected:
  double below_one() { return (1 + static_cast<double>(random_() % 999)) / 1000; }

  /// An undirected grid, in which atom `1 + node` says that node 0 reaches the node.
  void make_grid(std::uint32_t side, double greatest_probability) {
    neighbours_.resize(std::size_t{side} * side);
    const auto link = [&](std::uint32_t one, std::uint32_t other) {
      const Literal pipe = example_.coin(below_one() * greatest_probability);
      neighbours_[one].emplace_back(other, pipe);
      neighbours_[other].emplace_back(one, pipe);
    };
    for (std::uint32_t node = 0; node < neighbours_.size(); ++node) {
      if (node % side > 0) link(node, node - 1);
      if (node >= side) link(node, node - side);
    }
    example_.atom({{}});
    for (std::uint32_t node = 1; node < neighbours_.size(); ++node) {
      std::vector<std::vector<Literal>> ways;
      for (const auto& [other, pipe] : neighbours_[node]) ways.push_back({reach(other), pipe});
      example_.atom(ways);
    }
  }
  static Literal reach(std::uint32_t node) { return Literal(AtomId{1 + node}); }

  /// Two states that seldom change, with each of `length` steps seen to be the first.
  std::vector<Literal> make_hidden_chain(int length) {
    std::vector<Literal> states{example_.atom({{example_.coin(0.5)}})};
    for (int step = 0; step < length; ++step) {
      const Literal last = states.back();
      const Literal state = example_.atom({{last, example_.coin(0.9)}, {!last, example_.coin(0.2)}});
      example_.evidence.push_back(
          example_.atom({{state, example_.coin(0.03)}, {!state, example_.coin(0.02)}}));
      states.push_back(state);
    }
    return states;
  }

  std::mt19937 random_{1};
  Example example_;
  std::vector<std::vector<std::pair<std::uint32_t, Literal>>> neighbours_;
  Budget budget_;
  Workers workers_{1};
};

TEST_F(LargeWorlds, TheMostProbablePathThroughAWideGridIsTheShortest) {
  make_grid(25, 0.6);
  example_.evidence = {reach(624)};
  double score = 0;
  for (const double probability : example_.lineage.probabilities)
    score += std::log(std::max(probability, 1 - probability));
  std::vector<bool> is_done(neighbours_.size());
  std::priority_queue<std::pair<double, std::uint32_t>> queue;
  for (queue.emplace(score, 0); queue.top().second != 624;) {
    const auto [so_far, node] = queue.top();
    queue.pop();
    if (is_done[node]) continue;
    is_done[node] = true;
    for (const auto& [other, pipe] : neighbours_[node]) {
      const double probability = example_.lineage.probability(pipe.coin());
      queue.emplace(so_far + std::min(0.0, std::log(probability / (1 - probability))), other);
    }
  }
  const Optimum found = most_probable_world(example_.question(), {}, budget_, workers_);
  EXPECT_NEAR(found.score, queue.top().first, 1e-9);
  EXPECT_EQ(found.stopped, Stop::none);
}

TEST_F(LargeWorlds, AChainBelowAnyDoubleHasViterbisPath) {
  example_.answers = make_hidden_chain(1000);
  const double expected = std::log(0.5) + 1000 * std::log(0.9 * 0.03);
  const std::vector<bool> is_conditional(example_.lineage.coin_count(), true);
  for (const Optimum& found : {most_probable_world(example_.question(), is_conditional, budget_, workers_),
                               most_probable_values(example_.question(), budget_, workers_)}) {
    EXPECT_NEAR(found.score, expected, 1e-8);
    EXPECT_EQ(found.holds, std::vector<bool>(1001, true));
  }
}

TEST_F(LargeWorlds, SamplesHeedEvidenceBelowAnyDoubleAndRepeatBySeed) {
  const std::vector<Literal> states = make_hidden_chain(300);
  example_.answers = {states[150]};
  const Samples samples = sample_worlds(example_.question(), 2000, 7, budget_, workers_);
  const auto holding = std::ranges::count(samples.worlds, 1U, &std::vector<std::uint32_t>::size);
  EXPECT_NEAR(static_cast<double>(holding) / 2000, counted(example_).probabilities[0].value, 0.03);
  Workers several(3);
  EXPECT_EQ(sample_worlds(example_.question(), 2000, 7, budget_, several).worlds, samples.worlds);
  EXPECT_NE(sample_worlds(example_.question(), 2000, 8, budget_, several).worlds, samples.worlds);
}

TEST_F(LargeWorlds, LikelyEvidenceIsSampledWhereItCannotBeCounted) {
  make_grid(25, 1);
  example_.evidence = {!reach(312)};
  example_.answers = {reach(312), Literal(CoinId{900})};
  const Samples samples = sample_worlds(example_.question(), 200, 0, budget_, workers_);
  EXPECT_EQ(samples.worlds.size(), 200);
  for (const std::vector<std::uint32_t>& world : samples.worlds) EXPECT_EQ(std::ranges::count(world, 0), 0);
}

// Each of two neighbours gains only if the other is not taken, so the best plan is a heaviest independent
// set.
TEST_F(LargeWorlds, ALongChainOfDecisionsIsSolvedByItsTreewidth) {
  std::vector<double> utilities;
  double with_last = 0;
  double without_last = 0;
  for (std::uint32_t index = 0; index < 500; ++index) {
    example_.answers.push_back(example_.coin(0));
    utilities.push_back(below_one());
    std::tie(with_last, without_last) =
        std::pair(without_last + utilities.back(), std::max(with_last, without_last));
    if (index > 0)
      example_.evidence.push_back(!example_.atom({{example_.answers[index - 1], example_.answers[index]}}));
  }
  const Optimum found =
      best_decisions(example_.question(), utilities, std::vector<bool>(500, true), budget_, workers_);
  EXPECT_NEAR(found.score, std::max(with_last, without_last), 1e-9);
}

TEST_F(LargeWorlds, ADecisionThatGainsNothingIsNotTaken) {
  const Literal first = example_.coin(1);
  const Literal second = example_.coin(1);
  example_.coin(1);
  example_.answers = {example_.atom({{first}, {second}})};
  const Optimum found =
      best_decisions(example_.question(), std::vector{2.0}, {true, true, true}, budget_, workers_);
  EXPECT_EQ(found.score, 2);
  EXPECT_EQ(found.coins.size(), 1);
}

}  // namespace
}  // namespace maybelog::count
