// JSON lines: an object to a line, read as a table whose headings are the keys.
#pragma once

#include <string_view>

#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"

namespace maybelog::read {

/// For a file whose name does not say, such as a pipe.
bool starts_with_json_object(std::string_view first_lines);

Opened open_json_lines(RowStream stream, const TableRequest& request, Context& context);

}  // namespace maybelog::read
