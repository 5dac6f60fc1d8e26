// The predicates that are computed instead of looked up.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "program/term.hpp"

namespace maybelog {

enum class Builtin : std::uint8_t {
  none,
  // These can give a variable its value.
  unify,
  is,
  between,
  // So can these, which only the resolver runs.
  univ,
  functor,
  arg,
  length,
  member,
  memberchk,
  extend,     ///< The last argument is the goal that the first makes with those between
  procedure,  ///< One of `procedures()`
  refuse,     ///< Throws one of `RuleSet::faults`
  // These compare numbers, and fault on anything else.
  less,
  greater,
  at_most,
  at_least,
  equal,
  unequal,
  comes_up,  ///< A coin in one drawn world. It has no name: see comes_up.hpp.
  /// `identical`, for the truth value of evidence: it faults on anything but `true` and `false`.
  same_truth,
  // These hold or fail for any terms.
  identical,
  unifiable,
  precedes,
  follows,
  is_integer,
  is_float,
  is_number,
  is_atom,
  is_atomic,
  is_compound,
  // These ask how much of a term is known when they are reached.
  is_var,
  is_ground,
};

struct BuiltinName {
  std::string_view name;
  std::uint32_t arity;
  Builtin builtin;
  bool negated = false;
  std::uint32_t detail = 0;  ///< Which procedure
};

std::span<const BuiltinName> builtins();
std::optional<BuiltinName> find_builtin(std::string_view name, std::size_t arity);
/// As it is written without negation.
std::string_view name_of(Builtin builtin, std::uint32_t detail);

/// Whether this is a predicate of Prolog that has no declarative meaning here, such as `assert/1`.
bool needs_prolog(std::string_view name);

inline bool is_test(Builtin builtin) {
  return builtin >= Builtin::less;
}

/// Whether it only prints in Prolog.
bool is_output(std::string_view name, std::size_t arity);

inline bool inspects(Builtin builtin) {
  return builtin >= Builtin::is_var;
}

inline bool is_arithmetic(Builtin builtin) {
  return builtin == Builtin::is || builtin == Builtin::between ||
         (builtin >= Builtin::less && builtin <= Builtin::unequal);
}

/// Whether it needs terms that hold variables, or may give several of them.
inline bool needs_resolver(Builtin builtin) {
  return inspects(builtin) || (builtin >= Builtin::univ && builtin <= Builtin::refuse);
}

inline bool can_fault(Builtin builtin) {
  return builtin >= Builtin::is && builtin <= Builtin::same_truth;
}

/// The value of a bound of between/3. Throws `InputError` unless it is an integer.
std::int64_t integer_bound(const Term& expression, std::span<const SymbolId> values, const Symbols& symbols);

/// Requires `is_test(builtin)`, and a value for each variable of the arguments.
bool passes(Builtin builtin, std::span<const Term> arguments, std::span<const SymbolId> values,
            Symbols& symbols);

}  // namespace maybelog
