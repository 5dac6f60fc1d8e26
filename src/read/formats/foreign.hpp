// Formats that are known but not read, so that a message can name one and say how to convert it.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "maybelog/error.hpp"

namespace maybelog::read {

struct ForeignFormat {
  /// Throws `InputError`.
  [[noreturn]] void refuse(Place place) const;

  std::string_view name;  ///< It completes "this file is ..."
  std::string_view remedy;
};

/// Enough of a file's start to tell any binary format by.
inline constexpr std::size_t magic_bytes = 265;

std::optional<ForeignFormat> foreign_by_magic(std::string_view first_bytes);
/// Of a file that is given as data. The extension is in lower case, with its dot.
std::optional<ForeignFormat> foreign_by_extension(std::string_view extension);
/// Of a text that is given as data.
std::optional<ForeignFormat> foreign_data(std::string_view text);
/// Of a text that has failed to parse as a program.
std::optional<ForeignFormat> foreign_program(std::string_view text);

}  // namespace maybelog::read
