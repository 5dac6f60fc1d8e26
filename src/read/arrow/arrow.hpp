// Facts from the Arrow C stream interface.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "base/context.hpp"
#include "maybelog/arrow.hpp"
#include "read/arrow/column.hpp"
#include "store/table.hpp"

namespace maybelog::read {

/// Reads `stream` to its end. Messages and origins call it `name`, and count its rows from 1 as its lines.
Table read_arrow(ArrowArrayStream& stream, const TableColumns& columns, const std::string& name,
                 Context& context);

/// The same for a table that holds no facts, and whose cells may be null.
void read_arrow_rows(ArrowArrayStream& stream, const std::string& name, Context& context,
                     const std::function<void(std::span<const std::string>)>& take_headings,
                     const std::function<void(std::span<const ArrowCell>)>& take_row);

}  // namespace maybelog::read
