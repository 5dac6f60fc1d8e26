// What the search for one answer's proofs works on: the part of the lineage that the answer reaches, without
// what is certain, and with a coin of its own for each assumption that a proof can rest on.
#pragma once

#include <cstdint>
#include <vector>

#include "base/id_map.hpp"
#include "explain/ground_rules.hpp"
#include "lineage/structure.hpp"

namespace maybelog::explain {

/// Coins of a proof space, in rising order.
using Assumptions = std::vector<CoinId>;

struct ProofSpace {
  /// The atom that stands for the answer.
  static constexpr AtomId goal{1};

  ProofSpace(const GroundRules& rules, Literal answer, Budget& budget);

  /// It has no negation, and no constant but `Literal::always()` alone in a derivation. Its coins have no
  /// probabilities. The goals of a derivation are in the order in which they were written.
  Lineage graph;
  /// By coin: a coin of the model, or the negation of a coin or an atom.
  std::vector<Literal> assumptions;
  /// By derivation, counting through all atoms. That of `goal` has no literals.
  std::vector<Instance> instances;
  /// From the node of an atom of the model, or the code of an assumption, to its index here.
  IdMap atoms;
  IdMap coins;
};

/// By atom, the top derivation of one of its shallowest trees that rest on this proof alone, if it has any.
std::vector<std::uint32_t> shallowest_trees(const DerivationIndex& index, const Assumptions& proof);

}  // namespace maybelog::explain
