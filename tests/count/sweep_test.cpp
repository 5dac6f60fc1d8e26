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

/// A network under construction. Node `n` is atom `n + 1`.
struct Sketch {
  explicit Sketch(std::uint32_t size) : bodies(size) {}

  static Literal reached(std::uint32_t node) { return Literal(AtomId{node + 1}); }
  void add_edge(std::uint32_t tail, std::uint32_t head, std::vector<Literal> condition) {
    condition.push_back(reached(tail));
    bodies[head].push_back(std::move(condition));
  }
  void add_link(std::uint32_t first, std::uint32_t second, Literal coin) {
    add_edge(first, second, {coin});
    add_edge(second, first, {coin});
  }
  /// Makes every node an answer.
  void finish() {
    for (const auto& derivations : bodies) example.answers.push_back(example.atom(derivations));
  }

  Example example;
  std::vector<std::vector<std::vector<Literal>>> bodies;  ///< By node
};

/// Each node has edges to some of a clique of earlier ones, which makes a bushy tree of a given width. The
/// seed decides the kinds of link, how nodes fail, whether a second network rests on the first, and what is
/// asked.
class RandomTree {
 public:
  explicit RandomTree(std::uint32_t seed) : random_(seed) {}

  Example make() && {
    const std::uint32_t failure = random_.below(6);
    for (std::uint32_t node = 0; node < size_; ++node) {
      const Literal up = coin();
      on_entry_.push_back(failure == 0 || failure == 2 ? up : Literal::always());
      on_exit_.push_back(failure == 1 || failure == 2 ? up : Literal::always());
      if (node == 0 || node == lower_size_ || random_.below(6) == 0)
        sketch_.bodies[node].push_back({coin(), on_entry_[node]});
    }
    const std::uint32_t width = 1 + random_.below(3);
    std::vector<std::vector<std::uint32_t>> cliques{{0}};
    for (std::uint32_t node = 1; node < size_; ++node) {
      std::vector<std::uint32_t> clique = cliques[random_.below(node)];
      if (clique.size() > width) clique.erase(clique.begin() + random_.below(clique.size()));
      for (const std::uint32_t other : clique) {
        if (random_.below(8) > 0) connect(other, node);
      }
      clique.push_back(node);
      cliques.push_back(clique);
    }
    if (failure == 3) split_nodes();
    sketch_.finish();
    ask();
    return std::move(sketch_.example);
  }

 private:
  Literal coin() { return sketch_.example.coin((1 + random_.below(99)) / 100.0); }
  Literal maybe_negated(Literal literal) { return random_.below(3) == 0 ? !literal : literal; }
  Literal any_node() { return maybe_negated(Sketch::reached(random_.below(sketch_.bodies.size()))); }
  /// Of a choice among all the edges out of a node.
  Literal alternative(std::uint32_t node) { return sketch_.example.coin(1.0 / size_, ChoiceId{node}); }

  void add_edge(std::uint32_t tail, std::uint32_t head, Literal condition) {
    sketch_.add_edge(tail, head, {condition, on_exit_[tail], on_entry_[head]});
  }
  void connect(std::uint32_t early, std::uint32_t late) {
    if (early < lower_size_ && late >= lower_size_) {
      return add_edge(lower_size_ + random_.below(late - lower_size_ + 1), late,
                      maybe_negated(Sketch::reached(early)));
    }
    const Literal shared = coin();
    const std::uint32_t kind = is_mixed_ ? random_.below(kinds) : kind_;
    if (kind == 0)
      return random_.below(2) == 0 ? add_edge(early, late, shared) : add_edge(late, early, shared);
    add_edge(early, late, kind == 5 ? alternative(early) : shared);
    if (kind == 1) add_edge(late, early, shared);
    if (kind == 2) add_edge(late, early, !shared);
    if (kind == 3) add_edge(late, early, coin());
    if (kind == 4)
      add_edge(late, early, sketch_.example.coin(sketch_.example.lineage.probability(shared.coin())));
    if (kind == 5) add_edge(late, early, alternative(late));
  }

  /// Moves the edges into each node to a new atom, from which one edge leads to the node.
  void split_nodes() {
    for (std::uint32_t node = 0; node < size_; ++node) {
      sketch_.bodies.push_back(std::exchange(sketch_.bodies[node], {}));
      sketch_.add_edge(size_ + node, node, {coin()});
    }
  }

  void ask() {
    Example& example = sketch_.example;
    const Literal compound =
        maybe_negated(example.atom({{any_node(), any_node(), coin()}, {any_node(), coin()}}));
    example.answers.resize(size_);
    example.answers.push_back(compound);
    if (random_.below(2) == 0) example.answers = {random_.below(4) == 0 ? compound : any_node()};
    for (std::uint32_t more = random_.below(2) * random_.below(4); more > 0; --more)
      example.evidence.push_back(any_node());
  }

  static constexpr std::uint32_t kinds = 6;

  Random random_;
  std::uint32_t size_ = 4 + random_.below(5);
  std::uint32_t lower_size_ = random_.below(4) == 0 ? size_ / 2 : size_;
  std::uint32_t kind_ = random_.below(kinds);
  bool is_mixed_ = random_.below(2) == 0;
  Sketch sketch_{size_};
  std::vector<Literal> on_entry_;  ///< By node: what the edges into it need
  std::vector<Literal> on_exit_;
};

/// Each node is linked to three that are linked to each other, starting from a triangle whose first node is
/// the source. The tree that this makes is balanced, so no path is narrow, and no reduction applies.
Example tree_of_tetrahedra(std::uint32_t size) {
  Sketch sketch(size);
  std::vector<std::array<std::uint32_t, 3>> faces{{0, 1, 2}};
  for (std::uint32_t node = 0; node < 3; ++node)
    sketch.add_link(node, (node + 1) % 3, sketch.example.coin(0.5));
  for (std::uint32_t node = 3; node < size; ++node) {
    const auto [first, second, third] = faces[node - 3];
    for (const std::uint32_t other : {first, second, third})
      sketch.add_link(node, other, sketch.example.coin(0.5));
    faces.insert(faces.end(), {{first, second, node}, {first, third, node}, {second, third, node}});
  }
  sketch.bodies.front().push_back({sketch.example.coin(0.5)});
  sketch.finish();
  return std::move(sketch.example);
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
    const Example example = RandomTree(seed).make();
    const auto expected = by_diagrams(example);
    if (!expected) continue;
    EXPECT_EQ(check_sweep(example, *expected), 1);
    settled += check_sweep(example, *expected, count_by_random_joins);
  }
  EXPECT_GT(settled, count * 0.6);
}

/// Three nodes that may hold of themselves, with independent edges in both directions.
Example triangle(double forwards, double backwards) {
  Sketch sketch(3);
  for (std::uint32_t node = 0; node < 3; ++node) {
    sketch.add_edge(node, (node + 1) % 3, {sketch.example.coin(forwards)});
    sketch.add_edge((node + 1) % 3, node, {sketch.example.coin(backwards)});
    sketch.bodies[node].push_back({sketch.example.coin(0.5)});
  }
  sketch.finish();
  return std::move(sketch.example);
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
