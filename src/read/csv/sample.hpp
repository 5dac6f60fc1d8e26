// The first rows of a table, and the delimiter that makes the best sense of them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "read/csv/row.hpp"
#include "read/tables/columns.hpp"

namespace maybelog::read {

/// So many rows tell what kind of table a file holds.
inline constexpr std::size_t sample_rows = 100;

struct CsvSample {
  Place place_of(const CsvRow& row) const;
  /// It starts with `#` or `%`, and has a space next or the wrong width. Only the top of a file may hold
  /// comments.
  bool is_comment(const CsvRow& row) const;

  std::string file;
  std::string_view lines;
  char delimiter = ',';
  std::size_t start = 0;     ///< After Excel's `sep=;` line, if there is one
  std::vector<CsvRow> rows;  ///< Up to the first with a fault, without the blank ones
  std::size_t width = 0;     ///< The usual number of cells
};

/// Warns if another delimiter would make sense too.
CsvSample sample_csv(const std::string& file, std::string_view lines, const TableRequest& request,
                     Notes& notes);

std::vector<std::string> values_of(const CsvRow& row);
/// `comma`, `tab` and so on.
std::string name_of_delimiter(char delimiter);

}  // namespace maybelog::read
