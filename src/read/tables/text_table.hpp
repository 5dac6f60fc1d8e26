// One table in any format that is text.
#pragma once

#include "read/formats/data_format.hpp"
#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"

namespace maybelog::read {

/// `rdf_number` keeps the blank nodes of different files apart.
Opened open_text_table(TextStream text, DataFormat format, const TableRequest& request, unsigned rdf_number,
                       const Drain& drain, Context& context);

}  // namespace maybelog::read
