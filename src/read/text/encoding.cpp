#include "read/text/encoding.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "program/spelling.hpp"
#include "read/text/byte_vector.hpp"

namespace maybelog::read {
namespace {

using namespace std::string_view_literals;

/// Enough to hold some separator or line end, whose high byte is zero, in any script.
constexpr std::size_t wide_sample_bytes = 4096;

/// Windows-1252 from 0x80 to 0x9F, with 0 where it has no character. Elsewhere it agrees with Unicode.
constexpr std::array<char16_t, 32> windows_1252_specials{
    0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};

// Read as Windows-1252, these are pairs such as "Ã¼" and triples such as "â€™", which nobody writes.
// Other sequences do arise by chance, as from a closing quotation mark after "ß".
bool betrays_utf8(Character character) {
  const char32_t code = character.code;
  return character.is_valid &&
         ((0x80 <= code && code < 0x180) || (0x2000 <= code && code < 0x2200) || code == 0xFEFF);
}

Character windows_1252_character(std::string_view bytes) {
  const auto byte = static_cast<unsigned char>(bytes[0]);
  if (byte >= 0x80 && betrays_utf8(first_character(bytes))) return {};
  return {0x80 <= byte && byte < 0xA0 ? char32_t{windows_1252_specials[byte - 0x80]} : char32_t{byte}, 1};
}

char32_t code_unit(std::string_view bytes, std::size_t width, bool is_big_endian) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < width && bytes.size() >= width; ++i) {
    unit = unit << 8 | static_cast<unsigned char>(bytes[is_big_endian ? i : width - 1 - i]);
  }
  return unit;
}

Character utf16_character(std::string_view bytes, bool is_big_endian) {
  const char32_t high = code_unit(bytes, 2, is_big_endian);
  if (is_character(high)) return {high, 2};
  const char32_t low = code_unit(bytes.substr(2), 2, is_big_endian);
  if (const std::optional<char32_t> code = join_surrogates(high, low)) return {*code, 4};
  return {};
}

/// Its `code` is 0 where no character of text starts.
Character decode(Encoding encoding, std::string_view bytes) {
  if (encoding == Encoding::windows_1252) return windows_1252_character(bytes);
  if (encoding == Encoding::utf16_little || encoding == Encoding::utf16_big) {
    return utf16_character(bytes, encoding == Encoding::utf16_big);
  }
  const char32_t code = code_unit(bytes, 4, encoding == Encoding::utf32_big);
  return is_character(code) ? Character{code, 4} : Character{};
}

/// How many of the code units in `bytes` would be printable ASCII or white space.
std::size_t count_ascii_units(std::string_view bytes, std::size_t width, bool is_big_endian) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    const char32_t unit = code_unit(bytes.substr(at), width, is_big_endian);
    if ((' ' <= unit && unit <= '~') || unit == '\t' || unit == '\n' || unit == '\r') ++count;
  }
  return count;
}

}  // namespace

const char* name_of(Encoding encoding) {
  constexpr std::array names{"ASCII", "UTF-8", "Windows-1252", "UTF-16", "UTF-16", "UTF-32", "UTF-32"};
  return names[static_cast<std::size_t>(encoding)];
}

Encoding encoding_at_start(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return Encoding::utf8;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return Encoding::utf32_little;
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return Encoding::utf32_big;
  if (bytes.starts_with("\xFF\xFE")) return Encoding::utf16_little;
  if (bytes.starts_with("\xFE\xFF")) return Encoding::utf16_big;

  // A stray zero byte in narrow text is a fault, so wide text must show many.
  const std::string_view sample = bytes.substr(0, std::min(wide_sample_bytes, bytes.size() / 4 * 4));
  if (sample.find('\0') == std::string_view::npos) return Encoding::ascii;
  const std::size_t little = count_ascii_units(sample, 2, false);
  const std::size_t big = count_ascii_units(sample, 2, true);
  if (std::max(little, big) < std::max<std::size_t>(2, sample.size() / 32)) return Encoding::ascii;
  if (count_ascii_units(sample, 4, big > little) == std::max(little, big) &&
      sample.find("\0\0"sv) != std::string_view::npos) {
    return big > little ? Encoding::utf32_big : Encoding::utf32_little;
  }
  return big > little ? Encoding::utf16_big : Encoding::utf16_little;
}

Encoding narrow_encoding_of(std::string_view bytes) {
  std::size_t whole = 0;
  std::size_t broken = 0;
  while (!bytes.empty()) {
    const Character character = first_character(bytes);
    if (betrays_utf8(character)) return Encoding::utf8;
    if (character.length > 1) ++whole;
    if (!character.is_valid) ++broken;
    bytes.remove_prefix(character.length);
  }
  return broken > whole ? Encoding::windows_1252 : Encoding::utf8;
}

std::size_t valid_utf8_length(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    if (bytes.size() - at >= sizeof(ByteVector)) {
      const std::uint64_t unusual = top_bits(load_bytes(&bytes[at]) <= 0);
      at += unusual == 0 ? sizeof(ByteVector) : __builtin_ctzll(unusual);
      if (unusual == 0) continue;
    }
    const Character character = first_character(bytes.substr(at));
    if (character.code == 0 || !character.is_valid) break;
    at += character.length;
  }
  return at;
}

std::size_t convert_to_utf8(Encoding encoding, std::string_view bytes, std::string& text) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const Character character = decode(encoding, bytes.substr(at));
    if (character.code == 0) break;
    append_character(text, character.code);
    at += character.length;
  }
  return at;
}

}  // namespace maybelog::read
