// A lineage without cycles as a Bayesian network: variables of many values, each with a table of weights
// given its parents. Evidence has removed the values that it rules out, so the weights of all worlds add up
// to its probability.
//
// A wide OR has no table, which would be exponential. It has an accumulator: a Boolean variable that is the
// child of one small table for each derivation, and stands for the OR of those multiplied so far. So it costs
// one bit, in whatever order elimination meets them. Once all are in, one more table reads it.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "count/method.hpp"

namespace maybelog::count::elimination {

using VariableId = std::uint32_t;
constexpr VariableId no_variable = std::numeric_limits<VariableId>::max();

/// That a variable has a value, or that it has another. With no variable it is a constant, which holds unless
/// it is negated.
struct Event {
  static constexpr Event always() { return {}; }
  static constexpr Event never() { return !always(); }
  constexpr Event operator!() const { return {variable, value, !is_negated}; }
  auto operator<=>(const Event&) const = default;

  VariableId variable = no_variable;
  std::uint32_t value = 0;
  bool is_negated = false;
};

struct Network {
  struct Variable {
    std::uint32_t size;  ///< At least 2
    bool is_accumulator = false;
    bool is_kept = false;       ///< It is not summed out, but stays in the last table.
    bool is_maximised = false;  ///< It takes its best value, once all others have been summed out.
  };
  /// A weight that is not 0. Rows count through the parents' values, the last parent fastest.
  struct Entry {
    std::uint32_t row;
    std::uint32_t value;
    Number weight;
    /// If outcomes are named and this is that of a toss: the coin that came up, or for none a negated one.
    Literal outcome = Literal::always();
  };
  struct Factor {
    std::vector<VariableId> parents;
    VariableId child;  ///< `no_variable` if only one value was left to it, which is then value 0
    std::vector<Entry> entries;
    std::uint32_t depth;  ///< Greater than that of the factors that give its parents, accumulators aside
  };

  /// Whether the factor reads an accumulator. That is then its one parent.
  bool is_closing(const Factor& factor) const {
    return factor.parents.size() == 1 && variables[factor.parents[0]].is_accumulator;
  }

  std::vector<Variable> variables;
  std::vector<Factor> factors;  ///< At least one. Each comes after those that give its parents.
  std::vector<Event> roots;     ///< One for each of the piece's
};

/// Whether an entry may add up several outcomes of tosses, or must stand for one and name it.
enum class Outcomes : std::uint8_t { summed, named };

/// `piece` has no cycle, and need not be simplified.
Network recover_network(const Piece& piece, Work& work, Outcomes outcomes = Outcomes::summed);

}  // namespace maybelog::count::elimination
