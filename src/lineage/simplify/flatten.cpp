// Flattening brings together the coins that `fold` can then merge.
//
// An atom or coin that is only ever a whole derivation of other atoms matters only through the ORs that it
// feeds in the end. All that feeds the same ORs can stand under one atom: a taxonomy of thousands of names
// over a few questions becomes a handful of coins. Atoms that feed each other in a cycle are equal.
#include <algorithm>
#include <array>
#include <map>

#include "lineage/simplify/passes.hpp"
#include "lineage/structure.hpp"

namespace maybelog {
namespace {

/// A group costs a derivation in each OR that it feeds, so what feeds more than this stays as it is.
constexpr std::size_t most_fed = 16;

bool is_disjunct(Derivation body) {
  return body.size() == 1 && !body[0].is_negated();
}

class Gatherer {
 public:
  explicit Gatherer(const Piece& piece)
      : lineage_(piece.lineage), stays_(node_limit(lineage_)), homes_(node_limit(lineage_)) {
    std::vector<Edge> edges;
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      for (const Derivation body : lineage_.derivations(AtomId{head})) {
        if (is_disjunct(body)) {
          edges.emplace_back(node_of(body[0]), node_of(Literal(AtomId{head})));
        } else {
          for (const Literal literal : body) stays_[node_of(literal)] = true;
        }
      }
    }
    for (const Literal root : piece.roots) stays_[node_of(root)] = true;
    stays_[node_of(piece.given)] = true;
    feeds_ = Graph(node_limit(lineage_), edges);
  }

  /// Finds each node a home, and says whether that changes anything.
  bool place_nodes(Budget& budget) {
    Pacer pacer(budget);
    const Components components = strong_components(feeds_);
    for (std::uint32_t component = 0; component < components.size(); ++component) {
      pacer.step();
      place(components.members.targets(component));
    }
    return is_worthwhile_;
  }

  Lineage rewrite() const {
    const std::size_t atom_count = lineage_.atom_count() + groups_.size();
    const Graph merged(atom_count, merged_);
    const Graph links(atom_count, links_);
    Lineage result;
    for (std::uint32_t atom = 1; atom < atom_count; ++atom) {
      for (const std::uint32_t node : links.targets(atom))
        result.add_derivation(std::array{literal_at(node)});
      for (const std::uint32_t source : merged.targets(atom)) {
        for (const Derivation body : lineage_.derivations(AtomId{source})) {
          if (!is_disjunct(body) || stays_[node_of(body[0])]) result.add_derivation(body);
        }
      }
      result.end_atom();
    }
    return result;
  }

 private:
  using Edge = std::pair<std::uint32_t, std::uint32_t>;

  /// Places nodes that all feed each other. What else they feed is placed already.
  void place(std::span<const std::uint32_t> members) {
    const Literal first = literal_at(members[0]);
    if (!first.is_coin() && index_of(first.atom()) >= lineage_.atom_count()) return;
    const bool stays =
        std::ranges::any_of(members, [&](std::uint32_t node) { return stays_[node]; }) || !find_fed(members);
    for (const std::uint32_t node : members) stays_[node] = stays;
    if (first.is_coin()) {
      if (!stays) links_.emplace_back(home_of_fed(), members[0]);
      return;
    }
    const std::uint32_t home = stays ? index_of(first.atom()) : home_of_fed();
    is_worthwhile_ |= members.size() > 1 || (!stays && fed_.size() == 1);
    for (const std::uint32_t node : members) {
      const std::uint32_t atom = index_of(literal_at(node).atom());
      homes_[node] = home;
      merged_.emplace_back(home, atom);
      if (stays && atom != home) links_.emplace_back(atom, members[0]);
    }
  }

  /// Sets `fed_` to the atoms that stay and that the members feed. False if they are none or too many.
  bool find_fed(std::span<const std::uint32_t> members) {
    fed_.clear();
    for (const std::uint32_t node : members) {
      for (const std::uint32_t parent : feeds_.targets(node)) {
        const std::uint32_t home = homes_[parent];
        if (home >= lineage_.atom_count()) {
          const std::vector<std::uint32_t>& fed = *groups_[home - lineage_.atom_count()];
          fed_.insert(fed_.end(), fed.begin(), fed.end());
        } else if (home != 0) {  // Else it is one of the members.
          fed_.push_back(home);
        }
      }
    }
    std::sort(fed_.begin(), fed_.end());
    fed_.erase(std::unique(fed_.begin(), fed_.end()), fed_.end());
    return !fed_.empty() && fed_.size() <= most_fed;
  }

  /// The atom that takes the derivations of all that feeds `fed_`.
  std::uint32_t home_of_fed() {
    if (fed_.size() == 1) return fed_[0];
    const auto next = static_cast<std::uint32_t>(lineage_.atom_count() + groups_.size());
    const auto [entry, is_new] = group_of_fed_.try_emplace(fed_, next);
    is_worthwhile_ |= !is_new;
    if (is_new) {
      groups_.push_back(&entry->first);
      for (const std::uint32_t atom : fed_) links_.emplace_back(atom, node_of(Literal(AtomId{next})));
    }
    return entry->second;
  }

  const Lineage& lineage_;
  Graph feeds_;                       ///< From a node to those of the atoms of which it is a whole derivation
  std::vector<bool> stays_;           ///< By node: whether its own value is needed
  std::vector<std::uint32_t> homes_;  ///< By node of an atom: the atom that takes its derivations
  std::vector<Edge> merged_;          ///< From a home to an atom whose derivations it takes
  std::vector<Edge> links_;           ///< From an atom to a node that becomes a whole derivation of it
  std::map<std::vector<std::uint32_t>, std::uint32_t> group_of_fed_;
  std::vector<const std::vector<std::uint32_t>*> groups_;  ///< What each new atom feeds
  std::vector<std::uint32_t> fed_;
  bool is_worthwhile_ = false;
};

/// Inlining a conjunction with at most one atom in it keeps linear rules linear.
bool is_link(const Lineage& lineage, Literal literal) {
  return is_conjunction(lineage, literal) &&
         std::ranges::count_if(lineage.literals_of(literal.atom()), std::not_fn(&Literal::is_coin)) <= 1;
}

}  // namespace

bool gather_disjuncts(Piece& piece, Budget& budget) {
  Gatherer gatherer(piece);
  if (!gatherer.place_nodes(budget)) return false;
  replace_atoms(piece, gatherer.rewrite());
  return true;
}

bool inline_conjuncts(Piece& piece, Budget& budget) {
  const Lineage& lineage = piece.lineage;
  const std::vector<std::uint32_t> uses = count_uses(piece);
  std::vector<bool> is_inlined(node_limit(lineage));
  bool changed = false;
  for (const Literal literal : lineage.literals) {
    if (uses[node_of(literal)] == 1 && is_link(lineage, literal)) {
      is_inlined[node_of(literal)] = changed = true;
    }
  }
  if (!changed) return false;
  budget.check();

  Lineage result;
  std::vector<Literal> body;
  for (std::uint32_t head = 1; head < lineage.atom_count(); ++head) {
    for (const Derivation derivation : lineage.derivations(AtomId{head})) {
      if (is_inlined[node_of(Literal(AtomId{head}))]) break;
      body.assign(derivation.begin(), derivation.end());
      for (std::size_t next = 0; next < body.size(); ++next) {
        if (!is_inlined[node_of(body[next])]) continue;
        const Derivation inner = lineage.literals_of(std::exchange(body[next], Literal::always()).atom());
        body.insert(body.end(), inner.begin(), inner.end());
      }
      result.add_derivation(body);
    }
    result.end_atom();
  }
  replace_atoms(piece, std::move(result));
  return true;
}

}  // namespace maybelog
