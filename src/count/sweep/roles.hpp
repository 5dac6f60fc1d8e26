// Lineage seen as a network. A derivation is an edge from one of its atoms, the tail, to its head, and its
// other literals are the condition under which that edge is open. An atom holds if open edges lead to it from
// the source, which is the tail of the derivations that have no atom.
#pragma once

#include <cstdint>
#include <vector>

#include "count/method.hpp"

namespace maybelog::count::sweep {

class Roles {
 public:
  explicit Roles(const Lineage& lineage);

  /// The deepest atom of the derivation, or null if it has none. An atom on a cycle with the head comes
  /// first.
  const Literal* tail_of(AtomId head, Derivation derivation) const;
  bool share_a_cycle(AtomId first, AtomId second) const {
    return of(first).component == of(second).component;
  }

  /// Positions among the piece's roots, in sets that could share a sweep. A root may be in two sets, of which
  /// the larger comes first. Closed roots are in none, nor are those that rest on non-linear recursion.
  std::vector<std::vector<std::uint32_t>> group_roots(const Attempt& attempt) const;

 private:
  /// An atom inherits each flag from those that it rests on.
  struct Role {
    std::uint32_t component = 0;
    std::uint32_t height = 0;
    bool is_recursive = false;   ///< It is on a cycle.
    bool is_non_linear = false;  ///< A derivation has two atoms that share a cycle with its head.
    bool is_compound = false;    ///< A derivation has two recursive atoms, which may be far apart.
  };

  const Role& of(AtomId atom) const { return roles_[index_of(atom)]; }
  Role of(Literal literal) const { return literal.is_coin() ? Role{} : of(literal.atom()); }
  void inherit(Role& role, Derivation derivation) const;

  const Lineage& lineage_;
  std::vector<Role> roles_;  ///< By atom
};

}  // namespace maybelog::count::sweep
