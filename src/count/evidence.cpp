#include "count/evidence.hpp"

#include <algorithm>

#include "count/scheduler.hpp"
#include "lineage/simplify.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// The first of the piece's roots that has probability 0.
std::optional<std::size_t> first_impossible(Piece piece, Budget& budget, Workers& workers) {
  const Problem problem(simplify(std::move(piece), budget), 0);
  std::vector<Outcome> outcomes(problem.answers().size());
  for (std::size_t root = 0; root < outcomes.size(); ++root) {
    const Literal literal = problem.answers()[root];
    if (!literal.is_coin() && !is_constant(literal)) continue;
    if (problem.piece().chance(literal).yes.is_zero()) return root;
    outcomes[root].finding.probability.lower = 1;
  }
  schedule(problem, Aim::possible, {}, outcomes, budget, workers);
  for (std::size_t root = 0; root < outcomes.size(); ++root) {
    const Finding& finding = outcomes[root].finding;
    if (finding.probability.lower == 0 && finding.joint.yes.is_zero()) return root;
  }
  return std::nullopt;
}

/// Shrinks `suspects`, which cannot hold together, until none is to spare. The shortest run of them that is
/// impossible ends in a culprit, and bisection finds it.
void narrow(std::vector<std::size_t>& suspects, const Problem& problem, Budget& budget, Workers& workers) {
  const auto are_possible = [&](std::size_t count) {
    std::vector<Literal> observed;
    for (const std::size_t suspect : std::span(suspects).first(count)) {
      observed.push_back(problem.observations()[suspect]);
    }
    Piece piece = slice(problem.piece(), {}, observed);
    piece.roots = {std::exchange(piece.given, Literal::always())};
    return !first_impossible(std::move(piece), budget, workers);
  };
  // The culprits found so far stand first.
  for (std::size_t found = 0; found < suspects.size(); ++found) {
    std::size_t shortest = found;
    for (std::size_t impossible = suspects.size(); shortest < impossible;) {
      const std::size_t middle = (shortest + impossible) / 2;
      if (are_possible(middle)) {
        shortest = middle + 1;
      } else {
        impossible = middle;
      }
    }
    suspects.resize(shortest);
    std::rotate(suspects.begin(), suspects.end() - 1, suspects.end());
  }
}

}  // namespace

void check_evidence(const Problem& problem, Budget& budget, Workers& workers) {
  if (problem.parts().empty()) return;
  const auto part = first_impossible(slice(problem.piece(), problem.parts()), budget, workers);
  if (!part) return;
  ImpossibleEvidence failure;
  for (std::size_t index = 0; index < problem.observations().size(); ++index) {
    if (problem.part_of(index) == *part) failure.culprits.push_back(index);
  }
  try {
    narrow(failure.culprits, problem, budget, workers);
  } catch (const Stopped&) {
    // The culprits are still impossible together, though some may be to spare.
  }
  std::ranges::sort(failure.culprits);
  throw ImpossibleEvidence(std::move(failure));
}

}  // namespace maybelog::count
