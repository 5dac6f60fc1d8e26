// What the text of a cell stands for, in any format that has cells.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/symbols.hpp"

namespace maybelog::read {

/// The number that `cell` spells, or else the text itself. Requires at most `max_symbol_bytes`.
SymbolId cell_symbol(std::string_view cell, Symbols& symbols);

/// False for nearly all text, at the cost of one comparison.
inline bool may_be_number(std::string_view cell) {
  return !cell.empty() && '+' <= cell[0] && cell[0] <= '9';
}
/// An integer with leading zeros or beyond 64 bits is a name, and so is a real beyond a double's range.
std::optional<SymbolId> cell_number(std::string_view cell, Symbols& symbols);
std::optional<SymbolId> cell_number(std::string_view cell, Symbols::Interner& interner);
/// Whether `cell` has the form of a number, whatever its size.
bool spells_number(std::string_view cell);

/// A number from 0 to 1, with a decimal point or comma, or a percentage.
std::optional<double> cell_probability(std::string_view cell);

/// The same, several times faster, for the usual `0.25` or `0,25`; and below 0 for any other cell.
/// Digits and scale are exact doubles, so their quotient is rounded correctly.
inline double short_fraction(std::string_view cell) {
  constexpr std::size_t max_digits = 15;
  if (cell.size() < 3 || cell.size() > 2 + max_digits || cell[0] != '0' ||
      (cell[1] != '.' && cell[1] != ',')) {
    return -1;
  }
  std::int64_t digits = 0;
  std::int64_t scale = 1;
  for (const char digit : cell.substr(2)) {
    if (digit < '0' || digit > '9') return -1;
    digits = 10 * digits + (digit - '0');
    scale *= 10;
  }
  return static_cast<double>(digits) / static_cast<double>(scale);
}

struct Complaint {
  std::string cause;
  std::string hint;
};
/// Why `cell_probability` refuses this cell.
Complaint probability_complaint(std::string_view cell);

/// The start of a cell of any length, in quotes, for a message.
std::string in_quotes(std::string_view cell);
/// Without the spaces, tabs, no-break spaces and byte-order marks at its ends.
std::string_view trimmed(std::string_view cell);
/// With ASCII letters in lower case.
std::string lower_case(std::string_view text);

}  // namespace maybelog::read
