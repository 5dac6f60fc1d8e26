#include "count/schedule/evidence.hpp"

#include <algorithm>

#include "lineage/simplify/simplify.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// Parts of up to so many literals are checked first, so that a mistake in them shows at once. To check a
/// larger one may cost as much as the answers do, and those mostly prove it possible on their way.
constexpr std::size_t small_part = 300;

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

/// Throws if any of these parts is impossible.
void check_parts(std::span<const std::uint32_t> parts, const Problem& problem, Budget& budget,
                 Workers& workers) {
  if (parts.empty()) return;
  std::vector<Literal> literals;
  for (const std::uint32_t part : parts) literals.push_back(problem.parts()[part]);
  const auto impossible = first_impossible(slice(problem.piece(), literals), budget, workers);
  if (!impossible) return;
  ImpossibleEvidence failure;
  for (std::size_t index = 0; index < problem.observations().size(); ++index) {
    if (problem.part_of(index) == parts[*impossible]) failure.culprits.push_back(index);
  }
  try {
    narrow(failure.culprits, problem, budget, workers);
  } catch (const Stopped&) {
    // The culprits are still impossible together, though some may be to spare.
  }
  std::ranges::sort(failure.culprits);
  throw ImpossibleEvidence(std::move(failure));
}

/// The parts that an exact answer has shown to be possible, in order.
std::vector<std::uint32_t> proven_parts(const Problem& problem, std::span<const Outcome> outcomes) {
  std::vector<Literal> witnesses;
  for (std::size_t answer = 0; answer < outcomes.size(); ++answer) {
    const Chance& joint = outcomes[answer].finding.joint;
    if (!joint.yes.is_zero() || !joint.no.is_zero()) witnesses.push_back(problem.answers()[answer]);
  }
  std::vector<std::uint32_t> parts =
      problem.extent(witnesses, std::numeric_limits<std::size_t>::max())->parts;
  std::ranges::sort(parts);
  return parts;
}

}  // namespace

void schedule_given_evidence(const Problem& problem, Aim aim, const Settings& settings,
                             std::span<Outcome> outcomes, Budget& budget, Workers& workers) {
  std::vector<std::uint32_t> small;
  std::vector<std::uint32_t> large;
  for (std::uint32_t part = 0; part < problem.parts().size(); ++part) {
    (problem.size_of_part(part) <= small_part ? small : large).push_back(part);
  }
  check_parts(small, problem, budget, workers);
  schedule(problem, aim, settings, outcomes, budget, workers);
  if (large.empty()) return;
  std::vector<std::uint32_t> unproven;
  std::ranges::set_difference(large, proven_parts(problem, outcomes), std::back_inserter(unproven));
  check_parts(unproven, problem, budget, workers);
}

}  // namespace maybelog::count
