// The lineage as a graph: what passes and methods ask about its form.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.hpp"
#include "base/components.hpp"
#include "lineage/piece.hpp"

namespace maybelog {

/// Atoms and coins in one numbering, which has gaps, for tables that cover both.
constexpr std::uint32_t node_of(Literal literal) {
  return literal.code() >> 1;
}
constexpr Literal literal_at(std::uint32_t node) {
  return node % 2 == 0 ? Literal(AtomId{node / 2}) : Literal(CoinId{node / 2});
}
inline std::size_t node_limit(const Lineage& lineage) {
  return 2 * std::max(lineage.atom_count(), lineage.coin_count());
}

constexpr bool is_positive_atom(Literal literal) {
  return !literal.is_coin() && !literal.is_negated();
}
constexpr bool is_constant(Literal literal) {
  return literal.positive() == Literal::never();
}
constexpr Literal negated_if(bool negate, Literal literal) {
  return negate ? !literal : literal;
}

/// Whether the literal is an atom with exactly one derivation.
inline bool is_conjunction(const Lineage& lineage, Literal literal) {
  if (!is_positive_atom(literal)) return false;
  const std::span<const Literal> literals = lineage.literals_of(literal.atom());
  return !literals.empty() && (*Derivations(literals)).size() == literals.size();
}

/// What must all hold for `literal` to, looking through conjunctions.
std::vector<Literal> conjuncts_of(const Lineage& lineage, Literal literal);

/// By node: how often it stands in a derivation, among the roots or as the evidence.
std::vector<std::uint32_t> count_uses(const Piece& piece);

/// Every atom, each after those it uses unless a cycle is in the way: a depth-first walk from atom 0 upwards.
std::vector<AtomId> inputs_first(const Lineage& lineage);
/// Atoms on cycles, at least one of each.
std::vector<AtomId> cycle_breakers(const Lineage& lineage);
inline bool has_cycle(const Lineage& lineage) {
  return !cycle_breakers(lineage).empty();
}
/// By atom: the longest way down from it, cycles aside.
std::vector<std::uint32_t> find_heights(const Lineage& lineage);
/// From each atom to the atoms that it uses.
Graph atom_graph(const Lineage& lineage);

/// The derivations by number, for passes that go from an atom to its users.
struct DerivationIndex {
  /// If `is_wanted` is set, the other derivations are left out.
  explicit DerivationIndex(const Lineage& lineage, const std::function<bool(Derivation)>& is_wanted = {});

  std::vector<Derivation> bodies;
  std::vector<AtomId> heads;
  std::vector<std::uint32_t> atom_counts;  ///< Of the atoms that each needs to hold
  Graph users;                             ///< From each atom to the derivations that need it to hold
};

/// Forward chaining in linear time. `next()` gives each atom that has come to hold, once, and nothing at the
/// end. `fire(derivation, last)` is called when `last` completes a derivation's atoms, or with atom 0 if it
/// has none.
template <typename Fire, typename Next>
void chain_forward(const DerivationIndex& index, const Fire& fire, const Next& next) {
  std::vector<std::uint32_t> missing = index.atom_counts;
  for (std::uint32_t derivation = 0; derivation < missing.size(); ++derivation) {
    if (missing[derivation] == 0) fire(derivation, AtomId{0});
  }
  while (const std::optional<AtomId> atom = next()) {
    for (const std::uint32_t user : index.users.targets(index_of(*atom))) {
      if (--missing[user] == 0) fire(user, *atom);
    }
  }
}

/// The same, where `fire` says whether it has made the derivation's head hold for the first time.
template <typename Fire>
void chain_breadth_first(const DerivationIndex& index, const Fire& fire) {
  std::vector<AtomId> queue;
  std::size_t taken = 0;
  const auto enqueue = [&](std::uint32_t derivation, AtomId last) {
    if (fire(derivation, last)) queue.push_back(index.heads[derivation]);
  };
  chain_forward(index, enqueue,
                [&] { return taken < queue.size() ? std::optional(queue[taken++]) : std::nullopt; });
}

}  // namespace maybelog
