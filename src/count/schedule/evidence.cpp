#include "count/schedule/evidence.hpp"

#include <algorithm>

#include "count/schedule/solve.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// The first of the piece's roots that has probability 0.
std::optional<std::size_t> first_impossible(Piece piece, Budget& budget, Workers& workers) {
  std::vector<Outcome> outcomes(piece.roots.size());
  solve(std::move(piece), 0, {Aim::possible, {}, outcomes, budget, workers});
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
    Piece piece = slice(problem.piece(), {}, observed, AtomOrder::source);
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

std::optional<std::uint32_t> find_impossible_part(const Problem& problem,
                                                  std::span<const std::uint32_t> parts, Budget& budget,
                                                  Workers& workers) {
  if (parts.empty()) return std::nullopt;
  std::vector<Literal> literals;
  for (const std::uint32_t part : parts) literals.push_back(problem.parts()[part]);
  const auto found =
      first_impossible(slice(problem.piece(), literals, {}, AtomOrder::source), budget, workers);
  return found ? std::optional(parts[*found]) : std::nullopt;
}

std::vector<std::uint32_t> unproven_parts(const Problem& problem, std::span<const Outcome> outcomes) {
  std::vector<Literal> witnesses;
  for (std::size_t answer = 0; answer < outcomes.size(); ++answer) {
    const Chance& joint = outcomes[answer].finding.joint;
    if (!joint.yes.is_zero() || !joint.no.is_zero()) witnesses.push_back(problem.answers()[answer]);
  }
  const auto extent = problem.extent(witnesses, std::numeric_limits<std::size_t>::max());
  std::vector<bool> is_proven(problem.parts().size());
  for (const std::uint32_t part : extent->parts) is_proven[part] = true;
  std::vector<std::uint32_t> unproven;
  for (std::uint32_t part = 0; part < is_proven.size(); ++part) {
    if (!is_proven[part]) unproven.push_back(part);
  }
  return unproven;
}

void check_parts(const Problem& problem, std::span<const std::uint32_t> parts, Budget& budget,
                 Workers& workers) {
  const std::optional<std::uint32_t> impossible = find_impossible_part(problem, parts, budget, workers);
  if (!impossible) return;
  ImpossibleEvidence failure;
  for (std::size_t index = 0; index < problem.observations().size(); ++index) {
    if (problem.part_of(index) == *impossible) failure.culprits.push_back(index);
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
