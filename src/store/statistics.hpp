// What planning needs to know about stored rows. No result depends on the values of the ids.
#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.hpp"
#include "store/table.hpp"

namespace maybelog {

/// One for each column.
std::vector<Distribution> sample_columns(Tuple cells, std::uint32_t arity);

// These two remember their result until the table grows, since it serves many queries. Any thread may call
// them.

std::vector<Distribution> sample_columns(const Table& table);
/// How many rows repeat an earlier one.
Row count_repeats(const Table& table, Budget& budget);

}  // namespace maybelog
