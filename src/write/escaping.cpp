#include "write/escaping.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

#include <fmt/core.h>

#include "program/spelling.hpp"

namespace maybelog::write {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

/// Whether `text` is printable ASCII with no `"` and no `special`. It tests eight bytes at a time: the top
/// bit of a byte comes on if taking 0x20 from it borrows, or adding 1 carries.
bool is_plain(std::string_view text, char special) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const auto faults_in = [&](const char* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word | (word + ones) | (word - ones * ' ') | ((word ^ ones * '"') - ones) |
           ((word ^ ones * special) - ones);
  };
  if (text.size() < sizeof ones) {
    return std::all_of(text.begin(), text.end(), [&](char byte) {
      return byte >= ' ' && byte <= '~' && byte != '"' && byte != special;
    });
  }
  const std::size_t last = text.size() - sizeof ones;
  std::uint64_t faults = faults_in(text.data() + last);
  for (std::size_t at = 0; at < last; at += sizeof ones) faults |= faults_in(text.data() + at);
  return (faults & ones * 0x80) == 0;
}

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
  if (is_plain(std::string_view(out).substr(start), '\\')) return;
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
  // Spreadsheets split at semicolons and tabs too, and many readers trim what is not quoted.
  const auto splits = [&](char byte) {
    return byte == '"' || (is_csv && (byte == ',' || byte == ';' || byte == '\t' || byte == '\n'));
  };
  const bool needs_quotes =
      std::any_of(cell.begin(), cell.end(), splits) || cell.starts_with(' ') || cell.ends_with(' ');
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
