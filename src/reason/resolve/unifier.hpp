// Terms with variables, and their unification.
//
// Such a term is interned like any other, with its variables numbered from 0, so that equal calls and answers
// have equal ids. It is never copied in order to be used: a `Value` pairs it with the cells that hold its
// variables (Boyer and Moore's structure sharing). Terms nest without limit, so nothing here recurses on
// them.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "base/context.hpp"
#include "program/term.hpp"

namespace maybelog::reason {

/// A term whose variable n is the cell `base + n`.
struct Value {
  SymbolId term;
  std::uint32_t base;
};

class Unifier {
 public:
  /// A state to go back to.
  struct Mark {
    std::uint32_t cells;
    std::uint32_t bindings;
  };

  explicit Unifier(Context& context);

  SymbolId variable(std::uint32_t number);
  SymbolId compound(SymbolId functor, std::span<const SymbolId> arguments);
  SymbolId intern(const Term& term);
  /// One more than the highest number of its variables, and so 0 if it is ground.
  std::uint32_t width(SymbolId term) const { return shape(term) >> 1; }
  std::uint32_t width(std::span<const SymbolId> terms) const;
  bool is_variable(SymbolId term) const { return (shape(term) & 1) != 0; }
  /// How many variables and compounds with variables it is made of.
  std::size_t open_size(SymbolId term);

  /// Adds unbound cells, and returns the first.
  std::uint32_t allocate(std::uint32_t count) {
    cells_.resize(cells_.size() + count, {unbound, 0});
    return cells_.size() - count;
  }
  Value build(SymbolId functor, std::span<const Value> arguments);
  Value build_list(std::span<const Value> elements);

  /// Follows bound variables, to a term that is none.
  Value walk(Value value) const {
    while (is_variable(value.term) && cells_[cell_of(value)].term != unbound) value = cells_[cell_of(value)];
    return value;
  }
  /// If it fails, it may leave bindings to undo. No variable is bound to a term that holds it.
  bool unify(Value left, Value right);
  bool are_unifiable(Value left, Value right);

  Mark mark() const {
    return {static_cast<std::uint32_t>(cells_.size()), static_cast<std::uint32_t>(trail_.size())};
  }
  void undo(Mark mark) {
    for (; trail_.size() > mark.bindings; trail_.pop_back()) cells_[trail_.back()].term = unbound;
    cells_.truncate(mark.cells);
  }
  /// The cells from `base` on, which must refer to no others, in a form that `restore` can put anywhere.
  std::vector<Value> save(std::uint32_t base) const;
  void restore(std::span<const Value> saved);

  /// `copy` numbers unbound variables as it meets them, from `first` on.
  void start_copies(std::uint32_t first = 0);
  /// The term with its bindings in place.
  SymbolId copy(Value value) {
    value = walk(value);
    return width(value.term) == 0 ? value.term : copy_open(value);
  }
  /// Starts anew, and copies terms that share their variables.
  void copy_all(std::span<const SymbolId> terms, std::uint32_t base, std::vector<SymbolId>& copies);
  bool is_ground(Value value);

 private:
  /// No symbol has this id.
  static constexpr SymbolId unbound{std::numeric_limits<std::int32_t>::max()};
  static constexpr std::uint32_t unnumbered = std::numeric_limits<std::uint32_t>::max();

  std::uint32_t shape(SymbolId term) const {
    return Symbols::ordinal(term) < shapes_.size() ? shapes_[Symbols::ordinal(term)] : 0;
  }
  void set_shape(SymbolId term, std::uint32_t width, bool is_variable);
  std::uint32_t cell_of(Value variable) const { return variable.base + width(variable.term) - 1; }
  bool bind(Value variable, Value value);
  template <typename Test>
  bool any_unbound(Value value, const Test& test);
  SymbolId copy_open(Value value);

  Symbols& symbols_;
  Pacer pacer_;
  SymbolId variable_functor_;
  std::vector<SymbolId> variables_;
  FlatArray<std::uint32_t> shapes_;  // By ordinal: the width, and below it a bit that marks a variable
  FlatArray<Value> cells_;
  FlatArray<std::uint32_t> trail_;  // The cells that were bound

  FlatArray<std::uint32_t> numbers_;   // By cell: its number in the copies
  FlatArray<std::uint32_t> numbered_;  // The cells that have one
  std::uint32_t first_number_ = 0;

  struct Copying {
    Value value;
    std::size_t missing;  // So many of its first arguments are still to be copied
  };
  std::vector<Copying> copying_;
  std::vector<SymbolId> copied_;
  std::vector<std::pair<Value, Value>> equations_;
  std::vector<Value> unseen_;
};

}  // namespace maybelog::reason
