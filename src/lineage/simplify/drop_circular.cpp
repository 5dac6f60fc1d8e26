// The paper's redundancy test, on the shared graph: a derivation is of no use if one of its atoms can only be
// derived after its head.
//
// Draw an edge to each head from one atom of each derivation, the one that is derived last, or from atom 0 if
// it has none. Every proof of an atom then holds a path to it from atom 0, so whatever dominates the atom in
// this graph is in all its proofs. Dominators are found by Cooper, Harvey and Kennedy's iteration.
#include <algorithm>
#include <optional>

#include "base/id_map.hpp"
#include "lineage/simplify/passes.hpp"
#include "lineage/structure.hpp"

namespace maybelog {
namespace {

/// The iteration takes a few steps for each edge on most graphs. Where it takes more, the pass gives up.
constexpr std::size_t steps_per_literal = 32;
constexpr std::uint32_t none = IdMap::none;

/// Atoms are known by their rank: the order in which they are derived if every coin and negation holds.
struct Flow {
  std::vector<std::uint32_t> rank_of;  ///< By atom; `none` if it is never derived
  Graph sources;                       ///< From each rank to those with an edge to it
};

Flow derive_all(const Lineage& lineage) {
  const DerivationIndex index(lineage);
  Flow flow{std::vector<std::uint32_t>(lineage.atom_count(), none), {}};
  flow.rank_of[0] = 0;
  std::uint32_t rank_count = 1;
  std::vector<Graph::Edge> edges;
  chain_breadth_first(index, [&](std::uint32_t derivation, AtomId last) {
    std::uint32_t& rank = flow.rank_of[index_of(index.heads[derivation])];
    const bool is_new = rank == none;
    if (is_new) rank = rank_count++;
    edges.emplace_back(rank, flow.rank_of[index_of(last)]);
    return is_new;
  });
  flow.sources = Graph(rank_count, edges);
  return flow;
}

/// The immediate dominator of each rank, which is a lower rank.
std::optional<std::vector<std::uint32_t>> find_dominators(const Graph& sources, std::size_t step_limit,
                                                          Budget& budget) {
  const auto size = static_cast<std::uint32_t>(sources.size());
  std::vector<std::uint32_t> dominators(size);
  for (std::uint32_t rank = 1; rank < size; ++rank)
    dominators[rank] = std::ranges::min(sources.targets(rank));
  std::size_t steps = 0;
  // Going up and down in turn carries a change along a two-way path in one sweep.
  for (bool changed = true, upwards = true; changed; upwards = !upwards) {
    budget.check();
    changed = false;
    for (std::uint32_t position = 1; position < size; ++position) {
      const std::uint32_t rank = upwards ? position : size - position;
      std::uint32_t common = dominators[rank];
      for (std::uint32_t other : sources.targets(rank)) {
        for (++steps; common != 0 && other != common; ++steps) {
          std::uint32_t& later = other > common ? other : common;
          later = dominators[later];
        }
        if (steps > step_limit) return std::nullopt;
      }
      changed |= std::exchange(dominators[rank], common) != common;
    }
  }
  return dominators;
}

/// Answers "is this an ancestor of that" by giving each subtree a range of numbers.
class Ancestry {
 public:
  explicit Ancestry(std::span<const std::uint32_t> parents)
      : first_(parents.size()), size_(parents.size(), 1) {
    for (std::size_t child = parents.size() - 1; child > 0; --child) size_[parents[child]] += size_[child];
    std::vector<std::uint32_t> taken(parents.size(), 1);
    for (std::size_t child = 1; child < parents.size(); ++child) {
      first_[child] = first_[parents[child]] + taken[parents[child]];
      taken[parents[child]] += size_[child];
    }
  }

  bool is_above(std::uint32_t upper, std::uint32_t lower) const {
    return first_[lower] - first_[upper] < size_[upper];
  }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<std::uint32_t> size_;
};

}  // namespace

bool drop_circular(Piece& piece, Budget& budget) {
  const Lineage& lineage = piece.lineage;
  if (!has_cycle(lineage)) return false;
  const Flow flow = derive_all(lineage);
  const auto dominators = find_dominators(flow.sources, steps_per_literal * lineage.literals.size(), budget);
  if (!dominators) return false;
  const Ancestry ancestry(*dominators);

  Lineage pruned;
  for (std::size_t head = 1; head < lineage.atom_count(); ++head) {
    const auto comes_too_late = [&](Literal literal) {
      if (!is_positive_atom(literal)) return false;
      const std::uint32_t rank = flow.rank_of[index_of(literal.atom())];
      return rank == none || flow.rank_of[head] == none || ancestry.is_above(flow.rank_of[head], rank);
    };
    for (const Derivation body : lineage.derivations(id_at<AtomId>(head))) {
      if (std::none_of(body.begin(), body.end(), comes_too_late)) pruned.add_derivation(body);
    }
    pruned.end_atom();
  }
  const bool changed = pruned.literals.size() < lineage.literals.size();
  replace_atoms(piece, std::move(pruned));
  return changed;
}

}  // namespace maybelog
