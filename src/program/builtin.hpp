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
  // These compare numbers, and fault on anything else.
  less,
  greater,
  at_most,
  at_least,
  equal,
  unequal,
  /// `identical`, for the truth value of evidence: it faults on anything but `true` and `false`.
  same_truth,
  // These hold or fail for any terms.
  identical,
  precedes,
  follows,
  is_integer,
  is_float,
  is_number,
  is_atom,
  is_atomic,
  is_compound,
};

struct BuiltinName {
  std::string_view name;
  std::uint32_t arity;
  Builtin builtin;
  bool negated = false;
};

std::optional<BuiltinName> find_builtin(std::string_view name, std::size_t arity);
/// As it is written without negation.
std::string_view name_of(Builtin builtin);

/// Whether this is a predicate of Prolog that has no declarative meaning here, such as `assert/1`.
bool needs_prolog(std::string_view name, std::size_t arity);

inline bool is_test(Builtin builtin) {
  return builtin >= Builtin::less;
}

inline bool can_fault(Builtin builtin) {
  return builtin >= Builtin::is && builtin <= Builtin::same_truth;
}

/// Requires `is_test(builtin)`, and a value for each variable of the arguments.
bool passes(Builtin builtin, std::span<const Term> arguments, std::span<const SymbolId> values,
            Symbols& symbols);

}  // namespace maybelog
