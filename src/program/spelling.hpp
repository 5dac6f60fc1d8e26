// What may be written without quotes. The reader and the printer share these rules, so that they agree.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace maybelog {

struct Character {
  char32_t code = 0;
  std::size_t length = 1;  ///< In bytes
  bool is_valid = true;    ///< If not, `code` is a stray byte
};

/// False for surrogates and for codes beyond Unicode.
constexpr bool is_character(char32_t code) {
  return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

/// The character that a pair of UTF-16's surrogates stands for. Nothing if the two are no such pair.
constexpr std::optional<char32_t> join_surrogates(char32_t high, char32_t low) {
  if (high < 0xD800 || high > 0xDBFF || low < 0xDC00 || low > 0xDFFF) return std::nullopt;
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/// Decodes UTF-8. Requires a text that is not empty.
Character first_character(std::string_view text);
void append_character(std::string& out, char32_t code);

/// Whether a terminal or an editor would act on the character instead of showing it.
bool is_control(char32_t code);

constexpr bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

constexpr bool is_ascii_letter(char32_t code) {
  return 'a' <= (code | ' ') && (code | ' ') <= 'z';
}

/// Whether the byte is one of those that operators such as `=<` are made of.
constexpr bool is_sign(char byte) {
  return std::string_view("+-*/\\^<>=~:?@#&$").find(byte) != std::string_view::npos;
}

/// Whether `text` is all ASCII letters, digits and underscores.
bool is_ascii_word(std::string_view text);
/// Whether `text` is all printable ASCII, with no backslash and no `quote`: nothing in it needs an escape.
bool is_plain(std::string_view text, char quote);

/// The length of the run of letters, digits and underscores that starts `text`.
std::size_t word_length(std::string_view text);
/// Whether a word starts with a capital or an underscore.
bool is_variable_name(std::string_view word);
/// The length, brackets included, of the `<IRI>` that starts `text`, or 0.
std::size_t iri_length(std::string_view text);

}  // namespace maybelog
