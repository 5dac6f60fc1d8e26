// RDF terms as constants, the same in data and in rules.
// Each function throws `Error` if the constant would be longer than `max_symbol_bytes`.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/symbols.hpp"

namespace maybelog::read {

inline constexpr std::string_view xml_schema = "http://www.w3.org/2001/XMLSchema#";

/// Removes the escape that starts `text`, such as `\n` or `\u00E9`, and gives its character. Gives nothing,
/// and removes nothing, if it names none. Two surrogates in a row are one character, as Java writes it.
std::optional<char32_t> take_escape(std::string_view& text);

/// The text `<iri>`, with its brackets.
SymbolId iri_symbol(std::string_view iri, Symbols& symbols);

/// `datatype` is an IRI without brackets; it, `language` or both are empty.
///
/// A literal of a numeric type is that number, a boolean is `true` or `false`, and a string is its text.
/// Any other keeps its marks: `"chat"@fr`, `"2020-02-29"^^<http://www.w3.org/2001/XMLSchema#date>`. So does
/// a string that could pass for another kind of term: `"<a>"`.
SymbolId literal_symbol(std::string_view text, std::string_view datatype, std::string_view language,
                        Symbols& symbols);

/// The literal that a cell spells as N-Triples does, with its quotes; or nothing if it spells none.
std::optional<SymbolId> spelt_literal(std::string_view cell, Symbols& symbols);

}  // namespace maybelog::read
