// The atoms, coins and choices under some roots as variables, and what ties them as small factors.
//
// Most variables are guessed: a table has states for both of their values, and keeps those that the factors
// bear out. An atom that is guessed to be false may have no open edge from a true one, and an atom that is
// guessed to be true must be reached from the source. Guesses make negation, evidence and the answers of all
// atoms cheap, but multiply the states. So if there is just one root, the atoms that serve only as tails on
// the way to it are not guessed, and the root is kept to the end to see whether it was reached.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "count/sweep/roles.hpp"

namespace maybelog::count::sweep {

using VariableId = std::uint32_t;
constexpr VariableId no_variable = std::numeric_limits<VariableId>::max();

/// In how many factors of some set a variable stands.
struct Uses {
  /// Whether it is an end of an edge there. It then needs a row and a column in a state.
  bool is_node() const { return as_head + as_tail > 0; }

  friend Uses operator+(const Uses& first, const Uses& second) {
    return {first.all + second.all, first.as_head + second.as_head, first.as_tail + second.as_tail};
  }

  std::uint32_t all = 0;
  std::uint32_t as_head = 0;
  std::uint32_t as_tail = 0;
};

struct Variable {
  enum class Kind : std::uint8_t {
    guessed,
    observed,   ///< Guessed, but the evidence leaves it one value
    choice,     ///< Its value says whether an alternative has been taken. Exactly one must be.
    unguessed,  ///< An atom that has no value
    goal,       ///< The one root, if it is not guessed. It has one more use than factors, and so is kept.
  };

  bool has_value() const { return kind != Kind::unguessed && kind != Kind::goal; }

  Kind kind;
  bool isolates_node = false;  ///< One of its values closes all the edges of some node.
  Uses uses;                   ///< In the whole network
};

/// A derivation, or the weights of a coin or of an alternative.
struct Factor {
  struct Case {
    std::uint32_t values;  ///< A bit for each variable of the scope
    bool is_open;          ///< Of the edge
    Number weight;
  };

  /// Of a variable of the scope.
  Uses uses_of(VariableId variable) const {
    const std::uint32_t as_head = variable == head ? 1 : 0;
    const std::uint32_t as_tail = variable == tail ? 1 : 0;
    return is_two_way ? Uses{1, as_head + as_tail, as_head + as_tail} : Uses{1, as_head, as_tail};
  }

  std::vector<VariableId> scope;  ///< Ascending
  std::vector<Case> cases;        ///< By ascending values. Those left out are impossible.
  VariableId head = no_variable;  ///< If there is an edge
  VariableId tail = no_variable;  ///< Unless that is the source
  bool is_two_way = false;
};

struct Network {
  struct Target {
    std::uint32_t root;
    VariableId variable;
    bool is_negated;
    std::uint32_t factor;  ///< One whose scope has the variable
  };

  std::vector<Variable> variables;
  std::vector<Factor> factors;
  std::vector<Target> targets;
  double two_way_share = 0;  ///< Of the edges between atoms: those that open and close with their reverse
};

/// The network under the evidence and under the roots at these positions, which are one of `roles`' groups.
Network build_network(const Piece& piece, const Roles& roles, std::span<const std::uint32_t> roots,
                      Work& work);

}  // namespace maybelog::count::sweep
