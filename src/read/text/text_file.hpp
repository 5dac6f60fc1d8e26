#pragma once

#include <string>
#include <string_view>

#include "base/source.hpp"

namespace maybelog::read {

/// A whole file (`-` is standard input), decompressed, as UTF-8 with `\n` line ends and no byte-order mark.
/// Throws `InputError` if it cannot be read or is not text.
std::string read_text_file(const std::string& path, Notes& notes);

/// The same for bytes that are already in memory; messages call them `name`.
std::string decode_text(std::string_view bytes, const std::string& name, Notes& notes);

}  // namespace maybelog::read
