#include "program/spelling.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <clocale>
#include <cstdint>
#include <cstring>
#include <cwctype>

namespace maybelog {
namespace {

using ByteSet = std::array<bool, 256>;

/// Sixteen bytes, which every 64-bit processor compares at once. Those beyond ASCII are negative.
using Bytes = signed char __attribute__((vector_size(16)));

/// Takes a `signed char` or `Bytes`.
constexpr auto is_word_byte = [](auto byte) {
  const auto lower = byte | ('a' - 'A');
  return ((lower >= 'a') & (lower <= 'z')) | ((byte >= '0') & (byte <= '9')) | (byte == '_');
};

constexpr ByteSet word_bytes = [] {
  ByteSet set{};
  for (int byte = 0; byte < 0x80; ++byte) set[byte] = is_word_byte(byte) != 0;
  return set;
}();

constexpr ByteSet iri_bytes = [] {
  ByteSet set{};
  for (char byte = '!'; byte <= '~'; ++byte) set[byte] = true;
  for (const char byte : std::string_view("<>\"{}|^`\\")) set[byte] = false;
  return set;
}();

bool is_ascii(char byte) {
  return static_cast<unsigned char>(byte) < 0x80;
}

/// The C library's knowledge of Unicode, whatever the user's locale. Where the system has none, words
/// beyond ASCII need quotes.
locale_t unicode() {
  static const locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return locale;
}

bool is_letter(char32_t code) {
  const bool is_combining_accent = code >= 0x300 && code <= 0x36F;
  return unicode() != nullptr && (is_combining_accent || iswalpha_l(code, unicode()) != 0);
}

/// The end of the run, from `at`, of ASCII bytes in `ascii` and of other characters that `accepts`.
template <typename Accepts>
std::size_t run_end(std::string_view text, std::size_t at, const ByteSet& ascii, const Accepts& accepts) {
  while (true) {
    while (at < text.size() && ascii[static_cast<unsigned char>(text[at])]) ++at;
    if (at == text.size() || is_ascii(text[at])) return at;
    const Character character = first_character(text.substr(at));
    if (!character.is_valid || !accepts(character.code)) return at;
    at += character.length;
  }
}

/// Printing millions of answers is mostly this test. The last block overlaps the one before it, so that a
/// long text has no tail to check byte by byte.
template <typename Accepts>
bool all_bytes(std::string_view text, const Accepts& accepts) {
  if (text.size() < sizeof(Bytes)) {
    return std::all_of(text.begin(), text.end(), [&](signed char byte) { return accepts(byte) != 0; });
  }
  const auto accepts_at = [&](std::size_t at) {
    Bytes block;
    std::memcpy(&block, text.data() + at, sizeof block);
    return accepts(block);
  };
  const std::size_t last = text.size() - sizeof(Bytes);
  auto accepted = accepts_at(last);
  for (std::size_t at = 0; at < last; at += sizeof(Bytes)) accepted &= accepts_at(at);
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(accepted);
  return ~(halves[0] & halves[1]) == 0;
}

}  // namespace

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (is_ascii(text[0])) return {lead};
  const Character stray{lead, 1, false};
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return stray;
  char32_t code = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return stray;
    code = code << 6 | (byte & 0x3F);
  }
  const bool is_overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return is_overlong || !is_character(code) ? stray : Character{code, length};
}

void append_character(std::string& out, char32_t code) {
  constexpr std::array<unsigned, 4> lead_marks = {0x00, 0xC0, 0xE0, 0xF0};
  int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(lead_marks[following] | code >> 6 * following);
  while (following-- > 0) out += static_cast<char>(0x80 | (code >> 6 * following & 0x3F));
}

bool is_control(char32_t code) {
  const bool breaks_or_reverses_line =
      (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || breaks_or_reverses_line;
}

bool is_ascii_word(std::string_view text) {
  return all_bytes(text, is_word_byte);
}

bool is_plain(std::string_view text, char quote) {
  const auto mark = static_cast<signed char>(quote);
  return all_bytes(
      text, [mark](auto byte) { return (byte >= ' ') & (byte <= '~') & (byte != '\\') & (byte != mark); });
}

std::size_t word_length(std::string_view text) {
  return run_end(text, 0, word_bytes, is_letter);
}

bool is_variable_name(std::string_view word) {
  if (is_ascii(word[0])) return word[0] == '_' || (word[0] >= 'A' && word[0] <= 'Z');
  return unicode() != nullptr && iswupper_l(first_character(word).code, unicode()) != 0;
}

std::size_t iri_length(std::string_view text) {
  if (text.size() < 3 || text[0] != '<') return 0;
  if (!word_bytes[static_cast<unsigned char>(text[1])] && text[1] != '#') return 0;
  const std::size_t end = run_end(text, 1, iri_bytes, [](char32_t code) { return !is_control(code); });
  return end < text.size() && text[end] == '>' ? end + 1 : 0;
}

}  // namespace maybelog
