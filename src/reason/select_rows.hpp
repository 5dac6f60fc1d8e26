// The answers of queries that read the rows of a predicate in place.
#pragma once

#include <vector>

#include "reason/model.hpp"

namespace maybelog::reason {

/// Replaces `key` with these columns of the row.
inline void project(Tuple row, const Columns& columns, std::vector<SymbolId>& key) {
  key.clear();
  for (const std::uint32_t column : columns) key.push_back(row[column]);
}

/// By query, the rows that it selects. There are none for a query that repeats an earlier one.
std::vector<FlatArray<Row>> select_rows(const Model& model);

}  // namespace maybelog::reason
