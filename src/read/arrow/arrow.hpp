// Facts from the Arrow C stream interface.
#pragma once

#include <string>

#include "base/context.hpp"
#include "maybelog/arrow.hpp"
#include "store/table.hpp"

namespace maybelog::read {

/// Reads `stream` to its end. Messages and origins call it `name`, and count its rows from 1 as its lines.
Table read_arrow(ArrowArrayStream& stream, const TableColumns& columns, const std::string& name,
                 Context& context);

}  // namespace maybelog::read
