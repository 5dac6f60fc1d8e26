#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/source.hpp"
#include "base/symbols.hpp"

namespace maybelog {

/// Variables are numbered from 0 within their clause.
enum class VariableId : std::uint32_t {};

/// The most arguments of a predicate or a compound term.
inline constexpr std::size_t max_arity = 1000;
/// The deepest `Term`, so that code may walk one by recursion. Symbols may nest without limit.
inline constexpr std::size_t max_nesting = 1000;

/// A term as written. A constant may be any symbol: readers intern a ground list whole, however long.
/// Operators are compounds (`1+X` is `'+'(1,X)`), and `[H|T]` has the functor `Symbols::list_functor()`.
struct Term {
  enum class Kind : std::uint8_t { constant, variable, compound };

  static Term constant(SymbolId value, Location location = {}) {
    return {Kind::constant, value, {}, {}, location};
  }
  static Term of(VariableId variable, Location location = {}) {
    return {Kind::variable, {}, variable, {}, location};
  }
  static Term compound(SymbolId functor, std::vector<Term> arguments, Location location = {}) {
    if (arguments.empty()) return constant(functor, location);
    return {Kind::compound, functor, {}, std::move(arguments), location};
  }

  bool is_constant() const { return kind == Kind::constant; }
  bool is_variable() const { return kind == Kind::variable; }
  bool is_compound() const { return kind == Kind::compound; }

  /// Calls `visit` with each occurrence of a variable, from left to right.
  template <typename Visit>
  void for_each_variable(const Visit& visit) const {
    if (is_variable()) visit(*this);
    for (const Term& argument : arguments) argument.for_each_variable(visit);
  }
  bool is_ground() const;

  Kind kind = Kind::constant;
  SymbolId symbol{};  ///< The constant, or the functor
  VariableId variable{};
  std::vector<Term> arguments;
  Location location;
};

/// The term with `values[v]` for each variable `v`, interned.
SymbolId instantiate(const Term& term, std::span<const SymbolId> values, Symbols& symbols);

/// A symbol may stand for a term that holds variables. Each is then a compound of this functor, which no text
/// can spell, and its number.
inline constexpr std::string_view variable_functor = "\xff";

/// A predicate's name and arity.
struct Signature {
  SymbolId name{};
  std::uint32_t arity = 0;

  bool operator==(const Signature&) const = default;
};

struct SignatureHash {
  std::size_t operator()(Signature signature) const {
    return std::size_t{index_of(signature.name)} * max_arity + signature.arity;
  }
};

}  // namespace maybelog
