#include "count/one_attempt.hpp"

#include "count/random.hpp"
#include "lineage/simplify/simplify.hpp"

namespace maybelog::count {
namespace {

/// By node.
using Bodies = std::vector<std::vector<std::vector<Literal>>>;

Literal reached(std::uint32_t node) {
  return Literal(AtomId{node + 1});
}

void add_edge(Bodies& bodies, std::uint32_t tail, std::uint32_t head, std::vector<Literal> guard) {
  guard.push_back(reached(tail));
  bodies[head].push_back(guard);
}

}  // namespace

std::vector<Probability> attempt_once(void (*method)(Attempt&), const Example& example,
                                      const Settings& settings, std::uint64_t work) {
  Budget budget;
  const Piece piece = simplify(slice(example.lineage, example.answers, example.evidence), budget);
  Attempt attempt{piece, settings, Work(work, budget), std::vector<Finding>(piece.roots.size())};
  try {
    method(attempt);
  } catch (const OutOfWork&) {
    // What it has reported stands.
  }
  std::vector<Probability> found;
  for (const Finding& finding : attempt.findings) found.push_back(finding.probability);
  return found;
}

Example small_network(std::uint32_t seed) {
  Random random(seed);
  Example example;
  const auto coin = [&] { return example.coin((1 + random.below(99)) / 100.0); };
  const auto maybe_negated = [&](Literal literal) { return random.below(3) == 0 ? !literal : literal; };
  const std::uint32_t size = 2 + random.below(7);
  const bool nodes_fail = random.below(3) == 0;
  std::vector<Literal> is_up;
  for (std::uint32_t node = 0; node < size; ++node) is_up.push_back(nodes_fail ? coin() : Literal::always());

  Bodies bodies(size);
  for (std::uint32_t more = 1 + random.below(3); more > 0; --more) {
    const std::uint32_t node = random.below(size);
    bodies[node].push_back({coin(), is_up[node]});
  }
  const auto link = [&](std::uint32_t tail, std::uint32_t head, Literal guard) {
    add_edge(bodies, tail, head, {guard, is_up[tail], is_up[head]});
  };
  const std::uint32_t kinds = 1 + random.below(4);
  for (std::uint32_t more = size + random.below(size); more > 0; --more) {
    const std::uint32_t first = random.below(size);
    const std::uint32_t second = random.below(size);
    const std::uint32_t kind = random.below(kinds);
    const ChoiceId choice = kind == 3 ? ChoiceId{more} : ChoiceId::none;
    const Literal guard = kind == 3 ? example.coin(0.5, choice) : coin();
    link(first, second, guard);
    if (kind == 1) link(second, first, guard);
    if (kind == 2) link(first, random.below(size), !guard);
    if (kind == 3) link(first, random.below(size), example.coin(0.25, choice));
  }
  for (std::uint32_t node = 0; node < size; ++node)
    example.answers.push_back(maybe_negated(example.atom(bodies[node])));
  const auto any_node = [&] { return maybe_negated(reached(random.below(size))); };
  example.answers.push_back(maybe_negated(example.atom({{any_node(), any_node(), coin()}})));
  example.answers.push_back(maybe_negated(example.atom({{reached(0), maybe_negated(coin())}})));
  for (std::uint32_t more = random.below(2) * random.below(4); more > 0; --more) {
    example.evidence.push_back(any_node());
  }
  return example;
}

Example grid(std::uint32_t rows, std::uint32_t columns, double probability) {
  Example example;
  Bodies bodies(rows * columns);
  const auto link = [&](std::uint32_t first, std::uint32_t second) {
    const Literal coin = example.coin(probability);
    add_edge(bodies, first, second, {coin});
    add_edge(bodies, second, first, {coin});
  };
  for (std::uint32_t node = 0; node < bodies.size(); ++node) {
    if (node % columns > 0) link(node - 1, node);
    if (node >= columns) link(node - columns, node);
  }
  bodies.front() = {{Literal::always()}};
  for (const auto& derivations : bodies) example.answers = {example.atom(derivations)};
  return example;
}

std::optional<std::vector<double>> by_diagrams(const Example& example) {
  std::vector<double> values;
  try {
    const Result result = counted(example, Method::diagrams);
    for (const Probability& found : result.probabilities) values.push_back(found.value);
  } catch (const ImpossibleEvidence&) {
    return std::nullopt;
  }
  return values;
}

}  // namespace maybelog::count
