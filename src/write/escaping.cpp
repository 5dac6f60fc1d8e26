#include "write/escaping.hpp"

#include <cstdint>
#include <string_view>

#include <fmt/core.h>

#include "program/spelling.hpp"

namespace maybelog::write {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

/// Takes the end off `out`, and calls `append` with each character of it.
template <typename Append>
void rewrite(std::string& out, std::size_t start, const Append& append) {
  const std::string original = out.substr(start);
  out.resize(start);
  for (std::string_view rest = original; !rest.empty();) {
    const Character character = first_character(rest);
    append(character.is_valid ? character.code : replacement_character);
    rest.remove_prefix(character.length);
  }
}

bool starts_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

}  // namespace

void escape_json(std::string& out, std::size_t start) {
  if (is_plain(std::string_view(out).substr(start), '"')) return;
  rewrite(out, start, [&](char32_t code) {
    if (code == '"' || code == '\\') out += '\\';
    if (!is_control(code)) return append_character(out, code);
    out += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(code));
  });
}

void escape_cell(std::string& out, std::size_t start, char separator) {
  if (starts_formula(std::string_view(out).substr(start))) out.insert(start, 1, '\'');
  const std::string_view cell = std::string_view(out).substr(start);
  const bool is_csv = separator == ',';
  const auto holds = [&](char byte) { return cell.find(byte) != std::string_view::npos; };
  // Spreadsheets split at semicolons and tabs too, and many readers trim what is not quoted.
  const bool would_split = is_csv && (holds(',') || holds(';') || holds('\t') || holds('\n'));
  const bool needs_quotes = would_split || holds('"') || cell.starts_with(' ') || cell.ends_with(' ');
  if (!is_plain(cell, '"')) {
    rewrite(out, start, [&](char32_t code) {
      if (code == '"') out += '"';
      if (!is_control(code) || (is_csv && (code == '\t' || code == '\n'))) return append_character(out, code);
      const auto number = static_cast<std::uint32_t>(code);
      out += code < 0x100 ? fmt::format("\\x{:02x}", number) : fmt::format("\\u{:04x}", number);
    });
  }
  if (!needs_quotes) return;
  out.insert(start, 1, '"');
  out += '"';
}

}  // namespace maybelog::write
