#include "read/rdf/term.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

constexpr std::string_view xml_schema = "http://www.w3.org/2001/XMLSchema#";
constexpr std::array<std::string_view, 13> integer_types{"integer",
                                                         "int",
                                                         "long",
                                                         "short",
                                                         "byte",
                                                         "unsignedInt",
                                                         "unsignedLong",
                                                         "unsignedByte",
                                                         "unsignedShort",
                                                         "nonNegativeInteger",
                                                         "positiveInteger",
                                                         "negativeInteger",
                                                         "nonPositiveInteger"};

// The type says that this is a number, so here leading zeros do not make it a name.
std::optional<SymbolId> integer_literal(std::string_view text, Symbols& symbols) {
  if (!spells_number(text) || text.find_first_of(".eE") != std::string_view::npos) return std::nullopt;
  const std::size_t first_digit = std::min(text.find_first_not_of("+-0"), text.size() - 1);
  return cell_number(fmt::format("{}{}", text[0] == '-' ? "-" : "", text.substr(first_digit)), symbols);
}

std::optional<SymbolId> real_literal(std::string_view text, Symbols& symbols) {
  std::string spelling(text);
  if (text.find_first_of("0123456789") == std::string_view::npos) return std::nullopt;
  const std::size_t end = std::min(text.find_first_of("eE"), text.size());
  spelling.insert(end, text.find('.') < end ? "0" : ".0");  // XML Schema also allows `2` and `2.`
  return cell_number(spelling, symbols);
}

/// Nothing if values of this XML Schema type are no constants of ours, or `text` is not one of them.
std::optional<SymbolId> typed_value(std::string_view text, std::string_view type, Symbols& symbols) {
  if (type == "decimal" || type == "double" || type == "float") return real_literal(text, symbols);
  if (type == "boolean" && (text == "true" || text == "1")) return symbols.text("true");
  if (type == "boolean" && (text == "false" || text == "0")) return symbols.text("false");
  if (std::find(integer_types.begin(), integer_types.end(), type) == integer_types.end()) return std::nullopt;
  return integer_literal(text, symbols);
}

bool passes_for_other_term(std::string_view text) {
  if (text.starts_with('<')) return text.ends_with('>');
  if (!text.starts_with('"')) return text.starts_with("_:");
  return text.ends_with('"') || text.ends_with('>') || text.find("\"@") != std::string_view::npos;
}

}  // namespace

SymbolId iri_symbol(std::string_view iri, Symbols& symbols) {
  return symbols.text(fmt::format("<{}>", iri));
}

SymbolId blank_symbol(std::string_view label, unsigned file_number, Symbols& symbols) {
  return symbols.text(file_number <= 1 ? fmt::format("_:{}", label)
                                       : fmt::format("_:{}#{}", label, file_number));
}

SymbolId literal_symbol(std::string_view text, std::string_view datatype, std::string_view language,
                        Symbols& symbols) {
  if (!language.empty()) return symbols.text(fmt::format("\"{}\"@{}", text, lower_case(language)));
  const std::string_view type = datatype.starts_with(xml_schema) ? datatype.substr(xml_schema.size()) : "";
  if (datatype.empty() || type == "string") {
    return passes_for_other_term(text) ? symbols.text(fmt::format("\"{}\"", text)) : symbols.text(text);
  }
  const std::optional<SymbolId> value = typed_value(trimmed(text), type, symbols);
  return value ? *value : symbols.text(fmt::format("\"{}\"^^<{}>", text, datatype));
}

}  // namespace maybelog::read
