// Users' text made safe for a format. Each function rewrites the end of `out`, from `start` on: the text is
// first appended as it is, since it seldom needs a change.
#pragma once

#include <cstddef>
#include <string>

namespace maybelog::write {

/// The inside of a JSON string, with no control codes and no broken UTF-8.
void escape_json(std::string& out, std::size_t start);

/// A cell of a table, quoted where needed. Control codes are spelt out, as in `\x1b`, but for tabs and line
/// breaks in CSV. What a spreadsheet would run as a formula gets a `'` in front.
void escape_cell(std::string& out, std::size_t start, char separator);

}  // namespace maybelog::write
