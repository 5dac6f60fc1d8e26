// RDF terms as constants, the same in data and in rules. Escapes are undone before a term comes here.
// Each function throws `Error` if the constant would be longer than `max_symbol_bytes`.
#pragma once

#include <string_view>

#include "base/symbols.hpp"

namespace maybelog::read {

/// The text `<iri>`, with its brackets.
SymbolId iri_symbol(std::string_view iri, Symbols& symbols);

/// A label means one node only within its file: `_:label` in file 1, `_:label#2` in file 2, and so on.
SymbolId blank_symbol(std::string_view label, unsigned file_number, Symbols& symbols);

/// `datatype` is an IRI without brackets; it, `language` or both are empty.
///
/// A literal of a numeric type is that number, a boolean is `true` or `false`, and a string is its text.
/// Any other keeps its marks: `"chat"@fr`, `"2020-02-29"^^<http://www.w3.org/2001/XMLSchema#date>`. So does
/// a string that could pass for another kind of term: `"<a>"`.
SymbolId literal_symbol(std::string_view text, std::string_view datatype, std::string_view language,
                        Symbols& symbols);

}  // namespace maybelog::read
