#include "program/term.hpp"

#include <algorithm>
#include <functional>

namespace maybelog {

bool Term::is_ground() const {
  return !is_variable() && std::all_of(arguments.begin(), arguments.end(), std::mem_fn(&Term::is_ground));
}

SymbolId instantiate(const Term& term, std::span<const SymbolId> values, Symbols& symbols) {
  if (term.is_constant()) return term.symbol;
  if (term.is_variable()) return values[index_of(term.variable)];
  std::vector<SymbolId> arguments;
  arguments.reserve(term.arguments.size());
  for (const Term& argument : term.arguments) arguments.push_back(instantiate(argument, values, symbols));
  return symbols.compound(term.symbol, arguments);
}

}  // namespace maybelog
