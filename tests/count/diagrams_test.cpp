#include "count/diagrams/diagrams.hpp"

#include <array>
#include <cmath>

#include <gtest/gtest.h>

#include "count/diagrams/builder.hpp"
#include "count/diagrams/weigher.hpp"
#include "count/one_attempt.hpp"
#include "count/random.hpp"

namespace maybelog::count {
namespace {

using Edge = Diagrams::Edge;

/// Calls `step` with a new allowance until one is enough. Returns how many that took.
template <typename Step>
int in_slices(std::uint64_t allowance, const Step& step) {
  Budget budget;
  for (int slices = 1;; ++slices) {
    Work work(allowance, budget);
    try {
      step(work);
      return slices;
    } catch (const OutOfWork&) {
      continue;
    }
  }
}

/// Whether the diagram holds in the world where, of each choice of three, the coin at `outcomes` does.
bool holds(const Diagrams& diagrams, Edge edge, std::span<const std::uint32_t> outcomes) {
  while (edge > Diagrams::always) {
    const Diagrams::Node node = diagrams.node(edge);
    edge = outcomes[node.level / 3] == node.level % 3 ? node.high : node.low;
  }
  return edge == Diagrams::always;
}

TEST(Diagrams, LargeConjunctionsOverChoicesSurviveInterruptionAndCollection) {
  constexpr std::uint32_t choices = 14;
  Budget budget;
  std::vector<Diagrams::Level> levels;
  for (std::uint32_t level = 0; level < 3 * choices; ++level)
    levels.push_back({CoinId{level}, level / 3 * 3 + 3});
  Diagrams diagrams(levels, budget);
  Conjoiner conjoiner(diagrams);
  int most_slices = 0;
  const auto both = [&](Edge left, Edge right) {
    Edge result = Diagrams::never;
    const auto conjoin = [&](Work& work) { result = conjoiner.conjunction(left, right, work); };
    most_slices = std::max(most_slices, in_slices(500, conjoin));
    return result;
  };
  Random random(1);
  const auto any_coin = [&] {
    return diagrams.make(random.below(3 * choices), Diagrams::never, Diagrams::always);
  };
  std::vector<Edge> clauses(40);
  for (Edge& clause : clauses) {
    clause = any_coin() ^ 1;
    for (int more = 0; more < 2; ++more) clause = both(clause, any_coin());
    clause ^= 1;
  }
  Edge forwards = Diagrams::always;
  for (const Edge clause : clauses) forwards = both(forwards, clause);
  EXPECT_GT(most_slices, 10);

  const std::size_t size = diagrams.size();
  clauses.push_back(forwards);
  diagrams.collect_garbage(clauses, budget);
  conjoiner.forget();
  forwards = clauses.back();
  clauses.pop_back();
  EXPECT_LT(diagrams.size(), size / 2);

  Edge backwards = Diagrams::always;
  for (std::size_t index = clauses.size(); index-- > 0;) backwards = both(backwards, clauses[index]);
  EXPECT_EQ(backwards, forwards);
  for (int world = 0; world < 2000; ++world) {
    std::array<std::uint32_t, choices> outcomes{};
    for (std::uint32_t& outcome : outcomes) outcome = random.below(4);
    ASSERT_EQ(holds(diagrams, forwards, outcomes),
              std::ranges::all_of(clauses, [&](Edge clause) { return holds(diagrams, clause, outcomes); }));
  }
}

TEST(Diagrams, BuildingInSmallSlicesAgreesWithTheWorlds) {
  int interrupted = 0;
  for (std::uint32_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Example example = small_example(seed);
    example.evidence.clear();
    const std::vector<double> expected = by_worlds(example.question()).value();
    const Piece piece = slice(example.lineage, example.answers);
    Budget budget;
    DiagramBuilder builder(piece, seed % 2 == 0 ? CoinOrder::depth_first : CoinOrder::breadth_first, budget);
    for (std::size_t root = 0; root < expected.size(); ++root) {
      interrupted += in_slices(40, [&](Work& work) { builder.build(piece.roots[root], work); }) - 1;
      Weigher weigher(piece, builder.diagrams(), budget);
      EXPECT_NEAR(weigher.chance(builder.edge(piece.roots[root])).yes.to_double(), expected[root], 1e-12);
    }
  }
  EXPECT_GT(interrupted, 100);
}

TEST(Diagrams, RootsOutliveTheCollectionOfGarbage) {
  // The first answer puts all left coins above all right ones, so the second needs 2^20 nodes.
  constexpr int pairs = 19;
  Example example;
  std::vector<std::vector<Literal>> any_left;
  std::vector<std::vector<Literal>> any_pair;
  for (int pair = 0; pair < pairs; ++pair) {
    any_left.push_back({example.coin(0.1)});
    any_pair.push_back({any_left.back()[0], example.coin(0.5)});
  }
  example.answers = {example.atom(any_left), example.atom(any_pair)};
  const Piece piece = slice(example.lineage, example.answers);
  Budget budget;
  DiagramBuilder builder(piece, CoinOrder::breadth_first, budget);
  in_slices(100'000, [&](Work& work) { builder.build(piece.roots[1], work); });
  EXPECT_GT(builder.generation(), 0);
  Weigher weigher(piece, builder.diagrams(), budget);
  EXPECT_NEAR(weigher.chance(builder.edge(piece.roots[0])).no.to_double(), std::pow(0.9, pairs), 1e-12);
  EXPECT_NEAR(weigher.chance(builder.edge(piece.roots[1])).no.to_double(), std::pow(0.95, pairs), 1e-12);
}

}  // namespace
}  // namespace maybelog::count
