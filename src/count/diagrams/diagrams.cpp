// Counts with a decision diagram for each root, and one for the evidence.
#include "count/diagrams/diagrams.hpp"

#include <algorithm>
#include <any>
#include <map>
#include <memory>

#include "count/diagrams/builder.hpp"
#include "count/diagrams/weigher.hpp"

namespace maybelog::count {
namespace {

using Edge = Diagrams::Edge;

/// The work of ordering a piece's coins and atoms, for each literal.
constexpr std::uint64_t ordering_work = 2;
/// The work of one update of a `std::map`.
constexpr std::uint64_t arrival_work = 8;

/// Each root as soon as it is built, so that an attempt that runs out has settled those before that point.
void settle_each(std::span<const std::size_t> roots, DiagramBuilder& builder, Weigher& weigher,
                 Attempt& attempt) {
  for (const std::size_t root : roots) {
    const std::uint32_t generation = builder.generation();
    builder.build(attempt.piece.roots[root], attempt.work);
    if (builder.generation() != generation) weigher.forget();
    attempt.settle(root, weigher.chance(builder.edge(attempt.piece.roots[root])));
  }
}

/// Goes down the evidence's diagram once, with the probability of arriving at each node. A root is joined to
/// the evidence only from its own top level on, so all the states of a long chain cost as much as one does.
void settle_given(std::span<std::size_t> roots, DiagramBuilder& builder, Weigher& weigher, Attempt& attempt) {
  const Piece& piece = attempt.piece;
  for (const std::size_t root : roots) builder.build(piece.roots[root], attempt.work);
  builder.build(piece.given, attempt.work);
  const Diagrams& diagrams = builder.diagrams();
  std::ranges::stable_sort(roots, {},
                           [&](std::size_t root) { return diagrams.level(builder.edge(piece.roots[root])); });

  const Edge given = builder.edge(piece.given);
  std::map<std::pair<std::uint32_t, Edge>, Number> arrivals{{{diagrams.level(given), given}, Number::one()}};
  const auto is_above = [&](Edge edge, Edge other) {
    return edge > Diagrams::always && diagrams.choice_end(edge) <= diagrams.level(other);
  };
  const auto weigh_both = [&](Edge left, Edge right) {
    return weigher.chance(builder.conjunction(left, right, attempt.work)).yes;
  };
  for (const std::size_t root : roots) {
    const Edge asked = builder.edge(piece.roots[root]);
    while (!arrivals.empty() && is_above(arrivals.begin()->first.second, asked)) {
      const auto top = arrivals.extract(arrivals.begin());
      for (const Weigher::Branch& branch : weigher.branches(top.key().second)) {
        attempt.work.spend(arrival_work);
        if (branch.edge == Diagrams::never) continue;
        arrivals[{diagrams.level(branch.edge), branch.edge}] += top.mapped() * branch.probability;
      }
    }
    Chance joint;
    for (const auto& [place, arrival] : arrivals) {
      attempt.work.spend(arrival_work);
      joint.yes += arrival * weigh_both(place.second, asked);
      joint.no += arrival * weigh_both(place.second, Diagrams::negation(asked));
    }
    attempt.settle(root, joint);
  }
}

}  // namespace

void count_by_diagrams(Attempt& attempt, CoinOrder order) {
  const Piece& piece = attempt.piece;
  if (!attempt.kept.has_value()) {
    attempt.work.spend(ordering_work * piece.size());
    attempt.kept = std::make_shared<DiagramBuilder>(piece, order, attempt.work.budget());
  }
  DiagramBuilder& builder = *std::any_cast<std::shared_ptr<DiagramBuilder>&>(attempt.kept);
  Weigher weigher(piece, builder.diagrams(), attempt.work.budget());
  std::vector<std::size_t> roots;
  for (std::size_t root = 0; root < piece.roots.size(); ++root) {
    if (attempt.findings[root].probability.kind != Kind::exact) roots.push_back(root);
  }
  if (piece.given == Literal::always()) {
    settle_each(roots, builder, weigher, attempt);
  } else {
    settle_given(roots, builder, weigher, attempt);
  }
}

}  // namespace maybelog::count
