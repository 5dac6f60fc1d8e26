// Tables in delimited text.
#pragma once

#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"

namespace maybelog::read {

Opened open_csv(RowStream stream, const TableRequest& request, Context& context);

}  // namespace maybelog::read
