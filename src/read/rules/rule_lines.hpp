// What the readers of files with a rule to a line have in common.
#pragma once

#include <algorithm>
#include <string_view>

#include "base/source.hpp"
#include "base/symbols.hpp"
#include "read/tables/cell.hpp"

namespace maybelog::read {

/// The most heads of a VLog rule, and the most atoms of a mined one. Each costs a pass over its rule.
inline constexpr std::size_t max_rule_atoms = 1000;

/// Where `piece`, a view into the text of `source`, starts.
inline Location location_of(std::string_view piece, const Source& source) {
  return {&source, static_cast<std::size_t>(piece.data() - source.text().data())};
}

/// Calls `read` with each line that is neither blank nor a comment, trimmed.
template <typename Read>
void for_each_rule_line(const Source& source, const Read& read) {
  for (std::string_view rest = source.text(); !rest.empty();) {
    const std::size_t end = std::min(rest.find('\n'), rest.size());
    const std::string_view line = trimmed(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    if (line.empty() || line.starts_with("//") || line.starts_with('#') || line.starts_with('%')) continue;
    if (line.size() > max_symbol_bytes) fail(location_of(line, source), "this line is longer than 16 MB");
    read(line);
  }
}

}  // namespace maybelog::read
