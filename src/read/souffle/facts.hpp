// Soufflé's `.facts`: a row to a line and tabs between the cells, with no header, no comments and no quoting.
#pragma once

#include <optional>

#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"

namespace maybelog::read {

/// Takes over the stream if its first rows, read in this way, fit the request.
std::optional<Opened> open_souffle_facts(RowStream& stream, const TableRequest& request, Context& context);

}  // namespace maybelog::read
