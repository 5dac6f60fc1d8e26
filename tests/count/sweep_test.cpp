#include "count/sweep/sweep.hpp"

#include <array>
#include <cmath>
#include <cstdlib>
#include <numeric>

#include <gtest/gtest.h>

#include "count/one_attempt.hpp"
#include "count/random.hpp"
#include "count/sweep/greedy.hpp"
#include "count/sweep/passes.hpp"
#include "count/sweep_networks.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count::sweep {
namespace {

/// Returns the fraction of the answers that the sweep took on.
double check_sweep(const Example& example, const std::vector<double>& expected,
                   void (*method)(Attempt&) = count_by_sweep) {
  const std::vector<Probability> found = attempt_once(method, example, {});
  double settled = 0;
  for (std::size_t answer = 0; answer < found.size(); ++answer) {
    if (found[answer].kind != Kind::exact) continue;
    EXPECT_NEAR(found[answer].value, expected[answer], 1e-12 * expected[answer]) << "answer " << answer;
    ++settled;
  }
  return settled / static_cast<double>(found.size());
}

/// `usual`, unless MAYBELOG_LINEAGES asks for a longer run.
std::uint32_t example_count(std::uint32_t usual) {
  const char* asked = std::getenv("MAYBELOG_LINEAGES");
  return asked == nullptr ? usual : std::strtoul(asked, nullptr, 10);
}

/// The sweep with a plan that joins tables at random. Good plans for small networks are mostly paths, but any
/// tree must give the same answers.
void count_by_random_joins(Attempt& attempt) {
  constexpr std::uint64_t most_work = 200'000;
  std::vector<std::uint32_t> roots(attempt.piece.roots.size());
  std::iota(roots.begin(), roots.end(), 0);
  const Network network = build_network(attempt.piece, Roles(attempt.piece.lineage), roots, attempt.work);
  JoinTree tree(network);
  std::vector<TableId> tables = reduce(tree, attempt.work).remaining;
  Random random(attempt.piece.size());
  while (tables.size() > 1) {
    std::swap(tables.back(), tables[random.below(tables.size())]);
    const TableId last = tables.back();
    tables.pop_back();
    TableId& other = tables[random.below(tables.size())];
    other = tree.join(other, last, attempt.work);
  }
  if (tree.cost() < JoinTree::too_wide) run_passes(network, tree, most_work, attempt);
}

TEST(Sweep, AgreesWithTheWorldsOnAnyLineageThatItTakes) {
  const std::uint32_t count = example_count(1000);
  double settled = 0;
  for (std::uint32_t seed = 0; seed < count && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = small_example(seed);
    if (const auto expected = by_worlds(example.question())) settled += check_sweep(example, *expected);
  }
  EXPECT_GT(settled, count / 2);
}

TEST(Sweep, AgreesWithDiagramsOnNetworks) {
  const std::uint32_t count = example_count(400);
  double settled = 0;
  for (std::uint32_t seed = 0; seed < count && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = small_network(seed);
    if (const auto expected = by_diagrams(example)) settled += check_sweep(example, *expected);
  }
  EXPECT_GT(settled, count * 0.85);
}

TEST(Sweep, AgreesWithDiagramsOnTrees) {
  const std::uint32_t count = example_count(400);
  double settled = 0;
  for (std::uint32_t seed = 0; seed < count && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = random_tree(seed);
    const auto expected = by_diagrams(example);
    if (!expected) continue;
    EXPECT_EQ(check_sweep(example, *expected), 1);
    settled += check_sweep(example, *expected, count_by_random_joins);
  }
  EXPECT_GT(settled, count * 0.6);
}

TEST(Sweep, CouplesOppositeEdgesWithoutLosingDigits) {
  const std::array chances{1e-30, 2e-30, 1e-9, 0.5, 1 - 1e-9, 1 - 1e-13, 1.0};
  for (const double forwards : chances) {
    for (const double backwards : chances) {
      Example example = triangle(forwards, backwards);
      example.evidence = {example.answers[0]};
      example.answers = {!example.answers[1], example.answers[2]};
      EXPECT_EQ(check_sweep(example, by_diagrams(example).value()), 1);
    }
  }
}

/// The value of each node of the tape, for other inputs than it was recorded with.
std::vector<double> replay(const Tape& tape, std::span<const double> inputs) {
  std::vector<double> values;
  for (const auto [operation, left, right] : tape.nodes()) {
    switch (operation) {
      case Tape::Operation::constant: values.push_back(tape.constants()[left].to_double()); break;
      case Tape::Operation::input: values.push_back(inputs[left]); break;
      case Tape::Operation::add: values.push_back(values[left] + values[right]); break;
      case Tape::Operation::multiply: values.push_back(values[left] * values[right]); break;
      case Tape::Operation::rest: values.push_back(1 - values[left]); break;
    }
  }
  return values;
}

TEST(Sweep, RecordsACircuitThatHoldsForOtherChances) {
  const Example example = triangle(0.3, 0.3);
  const Example other = triangle(0.9, 0.2);
  const std::vector<double> expected = by_diagrams(other).value();
  Tape tape;
  std::vector<Number> inputs;
  for (const double probability : example.lineage.probabilities)
    inputs.push_back(tape.add_input(probability));
  Budget budget;
  const Piece piece = slice(
      example.lineage, example.answers, [&](CoinId coin) { return inputs[index_of(coin)]; }, budget);
  const Settings settings;
  Attempt attempt{piece, settings, Work(Work::unlimited, budget), std::vector<Finding>(piece.roots.size())};
  count_by_sweep(attempt);
  for (std::size_t root = 0; root < expected.size(); ++root) {
    const std::uint32_t node = tape.node_of(attempt.findings[root].joint.yes);
    EXPECT_NEAR(replay(tape, other.lineage.probabilities)[node], expected[root], 1e-12);
  }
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

TEST(Sweep, TakesWorkLinearInTheSizeOfATree) {
  for (const std::uint32_t size : {300, 3000}) {
    for (const Probability& found : attempt_once(count_by_sweep, tree_of_tetrahedra(size), {}, 3000 * size)) {
      ASSERT_EQ(found.kind, Kind::exact) << size;
    }
  }
}

TEST(Sweep, TakesAMeshOfNodesThatRulesSplitInTwo) {
  // As two atoms each, the nodes would not fit a state.
  EXPECT_EQ(attempt_once(count_by_sweep, mesh_of_split_nodes(8), {}, 50'000'000)[0].kind, Kind::exact);
}

TEST(Sweep, TakesACoinThatEveryLinkNeeds) {
  constexpr std::uint32_t size = 40;
  Sketch sketch(size);
  const Literal power = sketch.example.coin(0.5);
  for (std::uint32_t node = 0; node < size; ++node) {
    sketch.add_edge(node, (node + 7) % size, {sketch.example.coin(0.9), power});
    sketch.bodies[node].push_back({sketch.example.coin(0.1)});
  }
  sketch.finish();
  // With power, a node holds of itself or by the edge from the one before it on the ring.
  const double with_power = 0.1 * (1 - std::pow(0.81, size)) / (1 - 0.81);
  for (const Probability& found : attempt_once(count_by_sweep, sketch.example, {}, 200'000)) {
    EXPECT_NEAR(found.value, (0.1 + with_power) / 2, 1e-12);
  }
}

TEST(Sweep, TakesAChoiceAmongHundredsOfEdges) {
  // A walk goes from a hub to one of its spokes, and from there perhaps back.
  constexpr std::uint32_t spokes = 256;
  Sketch sketch(spokes + 1);
  sketch.bodies[1].push_back({sketch.example.coin(0.5)});
  for (std::uint32_t spoke = 1; spoke <= spokes; ++spoke) {
    sketch.add_edge(0, spoke, {sketch.example.coin(1.0 / spokes, ChoiceId{0})});
    sketch.add_edge(spoke, 0, {sketch.example.coin(0.25)});
  }
  sketch.finish();
  std::vector<double> expected(spokes + 1, 0.125 / spokes);
  expected[0] = 0.125;
  expected[1] = 0.5;
  EXPECT_EQ(check_sweep(sketch.example, expected), 1);
}

TEST(Sweep, DeclinesANetworkThatIsTooWide) {
  EXPECT_EQ(attempt_once(count_by_sweep, grid(50, 50, 0.5), {})[0].kind, Kind::bounds);
}

}  // namespace
}  // namespace maybelog::count::sweep
