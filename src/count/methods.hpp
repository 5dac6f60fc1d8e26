// The table of methods that the scheduler chooses among.
#pragma once

#include <span>
#include <string_view>

#include "count/method.hpp"

namespace maybelog::count {

/// One way to run a method.
struct Strategy {
  /// What it is given: each answer in a piece of its own, or all that are connected in one piece.
  enum class Scope : std::uint8_t { alone, together, either };
  /// What it gets of a round's allowance, where the lineage has no cycle and where it has one.
  struct Share {
    double acyclic;
    double cyclic;
  };

  enum class Kind : std::uint8_t {
    /// Exact. It knows its cost before it starts, and postpones itself until that is allowed. So it wastes
    /// little by failing, and gets a large share.
    planned,
    /// Exact. Only trying tells its cost.
    search,
    /// If no error is allowed, it gets little work: just enough to have bounds in hand when the run is
    /// stopped.
    inexact,
  };

  /// Whether it can settle any root, given enough work, and from the piece's `Number`s alone.
  bool is_exact() const { return kind != Kind::inexact; }

  Method method;
  Kind kind;
  void (*run)(Attempt&);
  Scope scope;
  Share share;
  /// Whether it also gets pieces as reasoning wrote them. Simplifying blurs which atoms exclude each other.
  bool reads_unsimplified = false;
};

/// In the order in which they are tried within a round.
std::span<const Strategy> strategies();

/// A method that suits only some lineage belongs to a more general one, and is forced with it.
Method family_of(Method method);
std::string_view name_of(Method method);

}  // namespace maybelog::count
