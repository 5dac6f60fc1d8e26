// The values of arithmetic expressions. Nothing wraps round or turns infinite in silence.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "program/term.hpp"

namespace maybelog {

using Numeral = std::variant<std::int64_t, double>;

double to_double(Numeral numeral);
/// As `is` gives it: a float that is a short decimal but for rounding becomes that decimal.
SymbolId to_symbol(Numeral numeral, Symbols& symbols);
/// The sum, likewise. Throws `InputError` if it overflows.
Numeral add(Numeral left, Numeral right, Location location);
std::partial_ordering compare(Numeral left, Numeral right);

/// The expression's value with `values[v]` for each variable `v`. Throws `InputError` if it has none.
Numeral evaluate(const Term& expression, std::span<const SymbolId> values, const Symbols& symbols);

/// The probabilities of a choice's alternatives. Throws `InputError` if one is outside [0,1], or if they add
/// up to more than 1.
std::vector<double> evaluate_probabilities(std::span<const Term> expressions,
                                           std::span<const SymbolId> values, const Symbols& symbols);

}  // namespace maybelog
