// Facts from the Arrow C stream interface.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "base/context.hpp"
#include "maybelog/arrow.hpp"
#include "read/arrow/column.hpp"
#include "read/tables/columns.hpp"
#include "store/table.hpp"

namespace maybelog::read {

/// Reads `stream` to its end. Messages and origins call it `name`, and count its rows from 1 as its lines.
Table read_arrow(ArrowArrayStream& stream, const TableColumns& columns, const std::string& name,
                 Context& context);

/// Fills in a stream with the rows of the Parquet or Feather file at a path. Throws `InputError`.
using ArrowOpener = void (*)(const std::string& path, ArrowArrayStream& stream);

/// Its columns mean what they do in any file. It reads on the caller's thread alone.
Table read_arrow_file(const std::string& path, ArrowOpener open, const TableRequest& request,
                      Context& context);

/// Reads a table that holds no facts, and whose cells may be null.
void read_arrow_rows(ArrowArrayStream& stream, const std::string& name, Context& context,
                     const std::function<void(std::span<const std::string>)>& take_headings,
                     const std::function<void(std::span<const ArrowCell>)>& take_row);

}  // namespace maybelog::read
