// One call of a procedure: its arguments by kind, its solutions, and its faults.
#pragma once

#include <initializer_list>
#include <string>

#include "program/procedures.hpp"

namespace maybelog {

class Procedure::Call {
 public:
  bool has(std::size_t position) const { return arguments[position].has_value(); }
  SymbolId operator[](std::size_t position) const { return *arguments[position]; }

  // These fault on a term of another kind.
  /// The characters of a text or a number.
  std::string text(SymbolId value) const;
  std::int64_t integer(SymbolId value) const;
  std::vector<SymbolId> items(SymbolId list) const;

  SymbolId make_text(std::string_view text);
  /// The argument if it spells `text`, even as a number, and otherwise that text.
  SymbolId spelt(std::size_t position, std::string_view text);
  SymbolId make_list(std::span<const SymbolId> items) const {
    return symbols.list(items, symbols.empty_list());
  }

  /// Returns true, as a procedure that could run does.
  bool yield(std::initializer_list<SymbolId> values);

  [[noreturn]] void refuse(std::string_view needed, SymbolId found) const;
  /// Faults once a call has made more than any program can have meant, as all parts of a book would be.
  void spend(std::size_t bytes);

  const Procedure& procedure;
  std::span<const std::optional<SymbolId>> arguments;
  Location location;
  Symbols& symbols;
  std::vector<SymbolId>& solutions;
  std::size_t bytes_made = 0;
};

}  // namespace maybelog
