// Where the data lies in a table as someone saved it: below any title and header, between any empty columns.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "read/tables/columns.hpp"

namespace maybelog::read {

struct CsvLayout {
  char delimiter = ',';
  std::size_t start = 0;  ///< Of the data, in bytes
  std::size_t width = 0;  ///< Cells in a row; 0 if there is no row
  /// Cells outside these must be empty, and those after them may be missing.
  std::size_t first_filled = 0;
  std::size_t end_filled = 0;
  Columns columns;
  /// By column, whether it is an argument with a number in the first rows.
  std::vector<bool> holds_numbers;
};

/// Judges by `lines`, the first of the file. Whatever it skips or doubts, it tells in `notes`.
CsvLayout find_csv_layout(const std::string& file, std::string_view lines, const TableRequest& request,
                          Notes& notes);

}  // namespace maybelog::read
