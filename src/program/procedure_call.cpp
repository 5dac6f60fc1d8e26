#include "program/procedure_call.hpp"

#include <fmt/core.h>

#include "program/print.hpp"

namespace maybelog {
namespace {

/// A call cannot be interrupted, and making this much takes about a second.
constexpr std::size_t max_bytes_made = std::size_t{128} << 20;
/// Of a term in a message.
constexpr std::size_t max_bytes_shown = 60;

}  // namespace

bool Procedure::solve(std::span<const std::optional<SymbolId>> arguments, Location location, Symbols& symbols,
                      std::vector<SymbolId>& solutions) const {
  assert(arguments.size() == arity);
  Call call{*this, arguments, location, symbols, solutions};
  return run(call);
}

std::string Procedure::Call::text(SymbolId value) const {
  if (symbols.kind(value) == SymbolKind::compound) refuse("text or a number", value);
  return symbols.kind(value) == SymbolKind::text ? std::string(symbols.text_of(value))
                                                 : to_text(value, symbols);
}

std::int64_t Procedure::Call::integer(SymbolId value) const {
  if (symbols.kind(value) != SymbolKind::integer) refuse("an integer", value);
  return symbols.integer_of(value);
}

std::vector<SymbolId> Procedure::Call::items(SymbolId list) const {
  std::vector<SymbolId> found;
  SymbolId rest = list;
  for (; symbols.is_list_cell(rest); rest = symbols.arguments_of(rest)[1])
    found.push_back(symbols.arguments_of(rest)[0]);
  if (rest != symbols.empty_list()) refuse("a list", list);
  return found;
}

SymbolId Procedure::Call::make_text(std::string_view text) {
  if (text.size() > max_symbol_bytes)
    fail(location, fmt::format("{}/{} would make a text longer than 16 MB", procedure.name, procedure.arity));
  spend(text.size());
  return symbols.text(text);
}

SymbolId Procedure::Call::spelt(std::size_t position, std::string_view text) {
  return has(position) && this->text((*this)[position]) == text ? (*this)[position] : make_text(text);
}

bool Procedure::Call::yield(std::initializer_list<SymbolId> values) {
  assert(values.size() == procedure.arity);
  spend(values.size() * sizeof(SymbolId));
  solutions.insert(solutions.end(), values);
  return true;
}

void Procedure::Call::refuse(std::string_view needed, SymbolId found) const {
  std::string shown = to_text(found, symbols);
  if (shown.size() > max_bytes_shown) shown.replace(max_bytes_shown, std::string::npos, "...");
  fail(location,
       fmt::format("{}/{} needs {}, but this is {}", procedure.name, procedure.arity, needed, shown));
}

void Procedure::Call::spend(std::size_t bytes) {
  bytes_made += bytes;
  if (bytes_made <= max_bytes_made) return;
  fail(location,
       fmt::format("this call of {}/{} makes more than {} MB of answers", procedure.name, procedure.arity,
                   max_bytes_made >> 20),
       "bind more of its arguments first");
}

}  // namespace maybelog
