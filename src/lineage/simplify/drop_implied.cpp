// A derivation of one literal is an implication. Following these upwards from a literal finds atoms that hold
// whenever it does. Such an atom adds nothing to a derivation that has the literal, and dropping it often
// cuts an answer loose from a hub. If the atom is the derivation's own head, the whole derivation adds
// nothing.
#include <algorithm>

#include "lineage/simplify/passes.hpp"
#include "lineage/structure.hpp"

namespace maybelog {
namespace {

/// Useful implications are a step or two away, and a search that finds nothing must stay cheap.
constexpr std::size_t search_limit = 256;

/// From the node of each positive literal to the atoms of which it is a whole derivation.
Graph implications(const Lineage& lineage) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
  for (std::size_t index = 0; index < lineage.atom_count(); ++index) {
    const auto head = id_at<AtomId>(index);
    for (const Derivation body : lineage.derivations(head)) {
      if (body.size() == 1 && !body[0].is_negated())
        edges.emplace_back(node_of(body[0]), node_of(Literal(head)));
    }
  }
  return {node_limit(lineage), edges};
}

class Pruner {
 public:
  Pruner(const Lineage& lineage, Budget& budget)
      : implications_(implications(lineage)),
        pacer_(budget),
        met_in_(node_limit(lineage)),
        is_needed_(node_limit(lineage)) {}

  /// What is left of the derivation, which is nothing if it is absorbed.
  Derivation prune(AtomId head, Derivation body) {
    if (body.size() == 1) return body;
    for (const Literal literal : body) is_needed_[node_of(literal)] = !literal.is_negated();
    const bool is_absorbed = std::any_of(body.begin(), body.end(), [&](Literal literal) {
      return is_needed_[node_of(literal)] && strike_implied(node_of(literal), node_of(Literal(head)));
    });
    kept_.clear();
    for (const Literal literal : body) {
      if (!is_absorbed && (literal.is_negated() || is_needed_[node_of(literal)])) kept_.push_back(literal);
      is_needed_[node_of(literal)] = false;
    }
    return kept_;
  }

 private:
  /// Marks what `start` implies as not needed, and says whether it implies `head`.
  bool strike_implied(std::uint32_t start, std::uint32_t head) {
    met_in_[start] = ++search_;
    queue_.assign(1, start);
    std::size_t steps = 0;
    for (std::size_t next = 0; next < queue_.size() && steps < search_limit; ++next) {
      for (const std::uint32_t implied : implications_.targets(queue_[next])) {
        if (implied == head) return true;
        if (++steps == search_limit) break;
        if (std::exchange(met_in_[implied], search_) == search_) continue;
        is_needed_[implied] = false;
        queue_.push_back(implied);
      }
    }
    pacer_.step(1 + steps);
    return false;
  }

  Graph implications_;
  Pacer pacer_;
  std::uint32_t search_ = 0;
  std::vector<std::uint32_t> met_in_;  ///< By node: the last search that met it
  std::vector<bool> is_needed_;        ///< By node: whether the derivation in hand needs it to hold
  std::vector<std::uint32_t> queue_;
  std::vector<Literal> kept_;
};

}  // namespace

bool drop_implied(Piece& piece, Budget& budget) {
  const Lineage& lineage = piece.lineage;
  Pruner pruner(lineage, budget);
  Lineage pruned;
  for (std::size_t index = 1; index < lineage.atom_count(); ++index) {
    const auto head = id_at<AtomId>(index);
    for (const Derivation body : lineage.derivations(head)) {
      if (const Derivation kept = pruner.prune(head, body); !kept.empty()) pruned.add_derivation(kept);
    }
    pruned.end_atom();
  }
  const bool changed = pruned.literals.size() < lineage.literals.size();
  replace_atoms(piece, std::move(pruned));
  return changed;
}

}  // namespace maybelog
