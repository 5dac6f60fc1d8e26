#include "read/rdf/term.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/core.h>

#include "program/spelling.hpp"
#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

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

/// The code of a `\u` or `\U` escape, whether or not it is a character.
std::optional<char32_t> take_code(std::string_view& text) {
  const std::size_t length = text.starts_with("\\u") ? 6 : text.starts_with("\\U") ? 10 : 0;
  if (length == 0 || text.size() < length) return std::nullopt;
  std::uint32_t code = 0;
  if (std::from_chars(&text[2], text.data() + length, code, 16).ptr != text.data() + length)
    return std::nullopt;
  text.remove_prefix(length);
  return code;
}

}  // namespace

std::optional<char32_t> take_escape(std::string_view& text) {
  constexpr std::string_view letters = "\\'\"bfnrt";
  constexpr std::u32string_view meanings = U"\\'\"\b\f\n\r\t";
  if (const std::size_t index = letters.find(text.size() > 1 ? text[1] : 'u'); index < letters.size()) {
    text.remove_prefix(2);
    return meanings[index];
  }
  std::string_view rest = text;
  std::optional<char32_t> code = take_code(rest);
  if (code && !is_character(*code)) code = join_surrogates(*code, take_code(rest).value_or(0));
  if (code) text = rest;
  return code;
}

SymbolId iri_symbol(std::string_view iri, Symbols& symbols) {
  return symbols.text(fmt::format("<{}>", iri));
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

std::optional<SymbolId> spelt_literal(std::string_view cell, Symbols& symbols) {
  const std::size_t closing = cell.rfind('"');
  if (!cell.starts_with('"') || closing == 0) return std::nullopt;
  const std::string_view marks = cell.substr(closing + 1);
  const bool has_type = marks.starts_with("^^<") && marks.ends_with('>');
  const bool has_language = marks.size() > 1 && marks[0] == '@';
  if (!marks.empty() && !has_type && !has_language) return std::nullopt;

  std::string text;
  for (std::string_view rest = cell.substr(1, closing - 1); !rest.empty();) {
    if (const std::optional<char32_t> code = rest[0] == '\\' ? take_escape(rest) : std::nullopt) {
      append_character(text, *code);
    } else {
      text += rest[0];
      rest.remove_prefix(1);
    }
  }
  return literal_symbol(text, has_type ? marks.substr(3, marks.size() - 4) : "",
                        has_language ? marks.substr(1) : "", symbols);
}

}  // namespace maybelog::read
