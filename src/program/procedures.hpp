// Built-ins that compute ground terms from ground terms: the predicates on text, and sorting.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "program/term.hpp"

namespace maybelog {

struct Procedure {
  class Call;

  /// An argument is `nullopt` unless it is ground. Returns false if too few are. Otherwise it appends `arity`
  /// values for each solution, in Prolog's order, and the caller unifies them with the arguments.
  /// Throws `InputError` for an argument of the wrong kind.
  bool solve(std::span<const std::optional<SymbolId>> arguments, Location location, Symbols& symbols,
             std::vector<SymbolId>& solutions) const;

  std::string_view name;
  std::uint32_t arity;
  bool (*run)(Call&);
};

std::span<const Procedure> procedures();

}  // namespace maybelog
