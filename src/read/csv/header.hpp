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

/// For a first row that is read as data, in doubt.
inline constexpr const char* first_row_hint = "--header yes skips it, and --header no keeps it";

/// Whether the first row leaves the first column unnamed, and that column numbers the rows below. So pandas
/// and R write a data frame.
bool heads_row_numbers(std::span<const CsvRow> rows);
/// Whether it would, but that it is one cell short. So R's `write.table` does.
bool lacks_heading_for_row_numbers(std::span<const CsvRow> rows);

}  // namespace maybelog::read
