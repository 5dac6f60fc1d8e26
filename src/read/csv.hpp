// Tables in delimited text.
#pragma once

#include "read/columns.hpp"
#include "read/loading.hpp"

namespace maybelog::read {

Opened open_csv(RowStream stream, const TableRequest& request, Context& context);

}  // namespace maybelog::read
