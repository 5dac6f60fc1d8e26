// Character encodings, and the evidence that tells them apart.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace maybelog::read {

/// `ascii` is a file that has not yet shown whether it is UTF-8 or Windows-1252.
enum class Encoding { ascii, utf8, windows_1252, utf16_little, utf16_big, utf32_little, utf32_big };

const char* name_of(Encoding encoding);

/// What the start of a file shows: a byte-order mark, or the zero bytes of a wide encoding.
Encoding encoding_at_start(std::string_view bytes);
/// Decides between UTF-8 and Windows-1252, for bytes of which some are not ASCII.
Encoding narrow_encoding_of(std::string_view bytes);

/// The length of the longest start of `bytes` that is whole UTF-8 characters, none of them NUL.
std::size_t valid_utf8_length(std::string_view bytes);
/// Appends the same start of `bytes` in any other encoding to `text`, as UTF-8, and returns its length.
std::size_t convert_to_utf8(Encoding encoding, std::string_view bytes, std::string& text);

}  // namespace maybelog::read
