// The table of a variable while it is being recovered: which cause acts in each row of its parents' values.
#pragma once

#include <span>
#include <vector>

#include "count/elimination/network/causes.hpp"
#include "count/elimination/network/network.hpp"

namespace maybelog::count::elimination {

/// Variables, in ascending order.
using Scope = std::vector<VariableId>;

/// A cause whose body has become events on variables.
struct Law {
  /// Sorts the conditions and drops those that say nothing. False if they cannot hold together.
  bool normalise(const Network& network);

  std::vector<Event> conditions;
  std::span<const Effect> effects;
  Number none;
};

Scope scope_of(std::span<const Law> laws);
/// The number of rows.
double size_of(const Scope& scope, const Network& network);

/// The laws in a table have effects that exclude each other: each is a value, and "none" is one more.
class Table {
 public:
  Table(Scope scope, const Network& network, Work& work);

  const Scope& scope() const { return scope_; }
  std::span<const Law> laws() const { return laws_; }
  bool is_full() const { return free_rows_ == 0; }

  /// Takes the laws, whose variables are in the scope and whose effects are new to the table, unless two
  /// different effects could then follow in one row.
  bool add(std::vector<Law>& laws);

  /// In ascending order.
  std::vector<Literal> effects() const;
  /// The value of an entry is a position in `effects`, or their number for "none".
  std::vector<Network::Entry> entries(std::span<const Literal> effects) const;

 private:
  static constexpr std::uint32_t free_row = ~0U;
  /// Marks a position in `unions_`, as opposed to `laws_`.
  static constexpr std::uint32_t union_bit = 1U << 31;

  /// Of a row in which several laws have the same one effect.
  struct Union {
    Literal effect;
    Chance chance;
  };

  std::span<const std::uint32_t> rows_of(const Law& law);
  bool claim(std::uint32_t row, std::uint32_t law);

  Scope scope_;
  const Network* network_;
  Work* work_;
  std::vector<std::uint32_t> owners_;  ///< By row
  std::size_t free_rows_;
  std::vector<Law> laws_;
  std::vector<Union> unions_;
  std::vector<std::uint32_t> rows_;
};

}  // namespace maybelog::count::elimination
