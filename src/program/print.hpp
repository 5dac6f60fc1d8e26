// Terms as text that reads back as the same term, with no control codes.
#pragma once

#include <span>
#include <string>

#include "program/term.hpp"

namespace maybelog {

void print_symbol(std::string& out, SymbolId symbol, const Symbols& symbols);
/// `name(arguments...)`
void print_atom(std::string& out, SymbolId name, std::span<const SymbolId> arguments, const Symbols& symbols);

std::string to_text(SymbolId symbol, const Symbols& symbols);
std::string to_text(const Term& term, std::span<const std::string> variable_names, const Symbols& symbols);
/// `name/arity`
std::string to_text(Signature signature, const Symbols& symbols);

}  // namespace maybelog
