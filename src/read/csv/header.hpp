// Whether a table's first row names its columns.
#pragma once

#include <span>

#include "read/csv/row.hpp"
#include "read/tables/columns.hpp"

namespace maybelog::read {

enum class FirstRow {
  data,
  doubtful_data,    ///< It looks unlike the rows below, but does not show that it is a header
  doubtful_header,  ///< It shows that it is one, but could be a mistaken or unusual row
  header,
};

/// Every row must reach to the last of `columns`.
FirstRow judge_first_row(const CsvRow& first, std::span<const CsvRow* const> below, const Columns& columns,
                         bool holds_triples);

}  // namespace maybelog::read
