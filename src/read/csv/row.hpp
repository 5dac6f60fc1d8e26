// The grammar of one row of delimited text.
//
// A quote opens a cell only at its start; elsewhere it is a character. In a quoted cell, `""` is a quote,
// and delimiters and line ends are text. Padding around a cell is dropped. A space as the delimiter means
// any run of spaces. Tab-separated files are often written with no quoting at all, so there a cell such as
// `"Weird Al" Yankovic` stands as written.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "read/tables/cell.hpp"

namespace maybelog::read {

/// The most cells in a row, chosen or not.
inline constexpr std::size_t max_columns = 100'000;

struct CsvCell {
  /// With each `""` made one quote.
  std::string value() const;

  std::string_view text;  ///< Within the row, without padding or enclosing quotes
  bool is_quoted = false;
};

struct CsvRow {
  enum class Fault { none, unclosed_quote, text_after_quote, too_many_cells };

  /// Reads the row that starts at `start`. `lines` must end with a line end.
  void split(std::string_view lines, std::size_t start, char delimiter);
  /// No cell holds anything. A lone `""` is no blank row: it is how one writes a single empty cell.
  bool is_blank() const;
  Complaint complaint() const;

  std::vector<CsvCell> cells;
  std::size_t begin = 0;
  std::size_t end = 0;  ///< After the line end, or at the fault
  Fault fault = Fault::none;
};

/// The length of the rows that end within `lines`, which start at the start of a row.
std::size_t whole_csv_rows(std::string_view lines, char delimiter);

}  // namespace maybelog::read
