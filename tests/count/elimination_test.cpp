// Each way to run a plan, and the methods for networks too wide to eliminate, on lineage that is not
// simplified.
#include "count/elimination/elimination.hpp"

#include <cmath>
#include <cstdlib>

#include <gtest/gtest.h>

#include "count/elimination/marginals.hpp"
#include "count/elimination/order.hpp"
#include "count/small_lineage.hpp"
#include "count/wide/mini_buckets.hpp"
#include "count/wide/neighbourhood.hpp"
#include "count/wide/posterior_sampling.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::elimination {
namespace {

std::uint32_t network_count() {
  const char* asked = std::getenv("MAYBELOG_LINEAGES");
  return asked != nullptr ? std::strtoul(asked, nullptr, 10) : 1500;
}

Piece piece_of(const Example& example) {
  return slice(example.lineage, example.answers, example.evidence);
}

/// Builds Bayesian networks as annotated disjunctions give them.
class Model {
 public:
  using Values = std::vector<Literal>;

  explicit Model(std::uint64_t seed) : random_(seed) {}

  /// `contrast` is about how far the probabilities in a row may lie apart, as a factor.
  Values add(std::uint32_t size, const std::vector<Values>& parents, double contrast = 20) {
    std::vector<std::vector<Literal>> rows{{}};
    for (const Values& parent : parents) {
      for (const std::vector<Literal>& row : std::exchange(rows, {})) {
        for (const Literal value : parent) rows.emplace_back(row).push_back(value);
      }
    }
    std::vector<std::vector<std::vector<Literal>>> derivations(size);
    for (const std::vector<Literal>& row : rows) {
      std::vector<double> weights(size);
      double total = 0;
      for (double& weight : weights) total += weight = 1 + (contrast - 1) * random_.fraction();
      for (std::uint32_t value = 0; value < size; ++value)
        derivations[value].emplace_back(row).push_back(
            example.coin(weights[value] / total, ChoiceId{choices_}));
      ++choices_;
    }
    Values values;
    for (const auto& own : derivations) values.push_back(example.atom(own));
    return values;
  }

  Example example;

 private:
  Random random_;
  std::uint32_t choices_ = 0;
};

/// Each cell of a square depends on the two before it, and shows an observed sign. The middle row is asked
/// for.
Example observed_square(std::uint32_t side, double contrast) {
  Model model(side);
  std::vector<Model::Values> cells;
  for (std::uint32_t cell = 0; cell < side * side; ++cell) {
    std::vector<Model::Values> parents;
    if (cell % side > 0) parents.push_back(cells[cell - 1]);
    if (cell >= side) parents.push_back(cells[cell - side]);
    cells.push_back(model.add(2, parents, contrast));
    model.example.evidence.push_back(model.add(3, {cells.back()})[cell % 3]);
    if (cell / side == side / 2) model.example.answers.push_back(cells.back()[0]);
  }
  return std::move(model.example);
}

std::vector<Finding> findings_of(void (*method)(Attempt&), const Piece& piece, const Settings& settings,
                                 std::uint64_t work) {
  Budget budget;
  Attempt attempt{piece, settings, Work(work, budget), std::vector<Finding>(piece.roots.size())};
  EXPECT_EQ(run_attempt(method, attempt), Stop::none);
  return attempt.findings;
}

/// Calls `check(piece, expected)` for the small examples that have no cycle and whose evidence is possible.
template <typename Check>
void for_each_small_piece(const Check& check) {
  std::uint32_t checked = 0;
  for (std::uint32_t seed = 0; seed < network_count() && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = small_example(seed);
    const Piece piece = piece_of(example);
    if (has_cycle(piece.lineage)) continue;
    const auto expected = by_worlds(example.question());
    if (!expected) continue;
    check(piece, *expected, seed);
    ++checked;
  }
  EXPECT_GT(checked, network_count() / 4);
}

double share_of(const Chance& joint) {
  return ratio(joint.yes, joint.yes + joint.no);
}

TEST(Elimination, RecoversOneVariableForEachOfANetwork) {
  Model model(1);
  const Model::Values first = model.add(3, {});
  const Model::Values second = model.add(4, {first});
  const Model::Values twin = model.add(5, {first});
  model.example.answers = model.add(6, {second, twin});
  Budget budget;
  Work work(Work::unlimited, budget);
  std::vector<std::uint32_t> sizes;
  for (const Network::Variable& variable : recover_network(piece_of(model.example), work).variables)
    sizes.push_back(variable.size);
  std::ranges::sort(sizes);
  EXPECT_EQ(sizes, (std::vector<std::uint32_t>{3, 4, 5, 6}));
}

TEST(Elimination, AnyOrderAndAnyFixedVariablesAgreeWithTheWorlds) {
  for_each_small_piece([](const Piece& piece, const std::vector<double>& expected, std::uint32_t seed) {
    Budget budget;
    Work work(Work::unlimited, budget);
    const Network network = recover_network(piece, work);
    Random random(seed);
    std::vector<bool> is_fixed;
    for (const Network::Variable& variable : network.variables)
      is_fixed.push_back(!variable.is_accumulator && random.below(6) == 0);
    const Plan plan = make_plan(network, greedy_order(network, is_fixed, seed, 1e18, work).value(), work);
    const Segments segments = cut_segments(plan, 0);
    const std::vector<Chance> joints = weigh_roots({network, plan, segments, budget, nullptr});
    for (std::size_t root = 0; root < expected.size(); ++root)
      EXPECT_NEAR(share_of(joints[root]), expected[root], 1e-12 * expected[root]);
  });
}

TEST(Elimination, SparseTablesAgreeWithTheWorlds) {
  for_each_small_piece([](const Piece& piece, const std::vector<double>& expected, std::uint32_t /*seed*/) {
    const std::vector<Finding> found = findings_of(count_by_sparse_elimination, piece, {}, 1'000'000'000);
    for (std::size_t root = 0; root < expected.size(); ++root) {
      EXPECT_EQ(found[root].probability.kind, Kind::exact);
      EXPECT_NEAR(found[root].probability.value, expected[root], 1e-12 * expected[root]);
    }
  });
}

TEST(Elimination, LargeTablesGiveTheSameBitsOnAnyNumberOfThreads) {
  const Example example = observed_square(15, 20);
  const Result alone = counted(example, Method::elimination);
  const Result together = counted(example, Method::elimination, 3);
  for (std::size_t answer = 0; answer < example.answers.size(); ++answer) {
    EXPECT_EQ(alone.probabilities[answer].kind, Kind::exact);
    EXPECT_EQ(alone.probabilities[answer].value, together.probabilities[answer].value);
  }
}

TEST(Elimination, LateEvidenceMayPickAStateFarBelowAnyDouble) {
  // A run of luck has probability 1e-1000, and only a last sign shows that it happened.
  Example example;
  const Literal start = example.coin(0.25);
  Literal lucky = example.atom({{start, example.coin(0.5)}, {!start, example.coin(0.125)}});
  for (int step = 0; step < 100; ++step)
    lucky = example.atom({{lucky, example.coin(1e-10)}, {lucky, example.coin(1e-11)}});
  example.answers = {start};
  example.evidence = {lucky};
  const std::vector<Finding> found = findings_of(count_by_elimination, piece_of(example), {}, 1'000'000'000);
  EXPECT_NEAR(found[0].probability.value, 4.0 / 7, 1e-12);
}

TEST(WideNetworks, NeighbourhoodsOfAnySizeHoldTheTrueValue) {
  std::size_t informative = 0;
  for_each_small_piece([&](const Piece& piece, const std::vector<double>& expected, std::uint32_t seed) {
    const std::vector<Finding> found = findings_of(bound_by_neighbourhoods, piece, {}, 10'000 << seed % 5);
    for (std::size_t root = 0; root < expected.size(); ++root) {
      EXPECT_LE(found[root].probability.lower, expected[root] * (1 + 1e-12));
      EXPECT_GE(found[root].probability.upper, expected[root] * (1 - 1e-12));
      informative += found[root].probability.upper - found[root].probability.lower < 0.5 ? 1 : 0;
    }
  });
  EXPECT_GT(informative, network_count() / 10);
}

TEST(WideNetworks, BoundsAndEstimatesOnASquareHoldTheExactValues) {
  const Example example = observed_square(10, 4);
  const Result exact = counted(example);
  const Piece piece = piece_of(example);
  const std::vector<Finding> bounds = findings_of(bound_by_neighbourhoods, piece, {}, 10'000'000);
  const std::vector<Finding> estimates =
      findings_of(estimate_by_mini_buckets, piece, {.epsilon = 0.1, .sample = true}, 8'000'000);
  for (std::size_t root = 0; root < piece.roots.size(); ++root) {
    EXPECT_EQ(estimates[root].probability.kind, Kind::estimate);
    for (const Probability& found : {bounds[root].probability, estimates[root].probability}) {
      EXPECT_LE(found.lower, exact.probabilities[root].value);
      EXPECT_GE(found.upper, exact.probabilities[root].value);
      EXPECT_LT(found.upper - found.lower, 0.2);
    }
  }
}

TEST(WideNetworks, DrawsFromSplitBucketsAreFair) {
  const Example example = observed_square(5, 50);
  const Result exact = counted(example);
  Budget budget;
  Work work(Work::unlimited, budget);
  const Network network = recover_network(piece_of(example), work);
  MiniBuckets buckets(
      network, greedy_order(network, std::vector<bool>(network.variables.size()), 0, 1e18, work).value(), 8,
      work);
  buckets.tighten(4, work);
  constexpr int wanted = 20'000;
  Random random(0);
  std::vector<std::uint32_t> values(network.variables.size());
  std::vector<double> shares(network.roots.size());
  int refused = 0;
  for (int drawn = 0; drawn < wanted; ++drawn) {
    while (!buckets.draw(values, true, random, work)) ++refused;
    for (std::size_t root = 0; root < shares.size(); ++root)
      shares[root] += values[network.roots[root].variable] == network.roots[root].value ? 1.0 / wanted : 0;
  }
  EXPECT_GT(refused, wanted / 10);
  for (std::size_t root = 0; root < shares.size(); ++root)
    EXPECT_NEAR(shares[root], exact.probabilities[root].value, 2 / std::sqrt(wanted));
}

TEST(WideNetworks, ASquareTooWideToEliminateIsBoundedAndItsEvidenceShownPossible) {
  const Example example = observed_square(36, 2);
  Budget budget;
  Workers workers(1);
  const Result result = count(example.question(), {.epsilon = 0.1}, budget, workers);
  EXPECT_EQ(result.stopped, Stop::none);
  for (const Probability& found : result.probabilities) EXPECT_LE(found.upper - found.lower, 0.1);
}

}  // namespace
}  // namespace maybelog::count::elimination
