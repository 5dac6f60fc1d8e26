#include "read/csv/header.hpp"

#include <algorithm>

#include "read/tables/headings.hpp"

namespace maybelog::read {
namespace {

constexpr std::string_view missing_values = " na n/a #n/a nan null none nil inf infinity true false \\n - ? ";
constexpr std::string_view common_headings =
    " from to source target src dst dest destination origin id name key value label type class category node"
    " head tail subject object predicate relation parent child person user item entity col column arg field ";

bool is_digit(char byte) {
  return '0' <= byte && byte <= '9';
}

bool has_digit(std::string_view cell) {
  return std::any_of(cell.begin(), cell.end(), is_digit);
}

/// Full-width or Arabic. In UTF-8, the order of bytes is that of the characters.
bool starts_with_other_digit(std::string_view cell) {
  const auto is_between = [&](std::string_view zero, std::string_view nine) {
    return zero <= cell && cell.substr(0, nine.size()) <= nine;
  };
  return is_between("\uFF10", "\uFF19") || is_between("\u0660", "\u0669") || is_between("\u06F0", "\u06F9");
}

bool is_capitalised(std::string_view cell) {
  return !cell.empty() && 'A' <= cell[0] && cell[0] <= 'Z';
}

/// Neither a number, even a mistyped one such as `O.8` or `about 0.5`, nor a sign that one is missing.
bool is_word(std::string_view cell) {
  const auto is_fraction = [](char mark, char next) {
    return (mark == '.' || mark == ',') && is_digit(next);
  };
  const bool is_spreadsheet_error = cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?'));
  return !cell.empty() && !is_digit(cell[0]) && !starts_with_other_digit(cell) && !spells_number(cell) &&
         !is_spreadsheet_error && std::adjacent_find(cell.begin(), cell.end(), is_fraction) == cell.end() &&
         !is_among(cell, missing_values);
}

/// `Name`, `node2`, `user_id`
bool is_common_heading(std::string_view cell) {
  const std::string_view stem = cell.substr(0, cell.find_last_not_of("0123456789_ ") + 1);
  return is_among(stem.substr(stem.find_last_of("_ ") + 1), common_headings);
}

bool has_space(std::string_view cell) {
  return cell.find(' ') != std::string_view::npos;
}

/// Whether each cell from `skipped` on is `stem` and its number, as in `V1,V2` or `0,1`.
bool counts_columns(const CsvRow& row, std::size_t skipped, std::string_view stem, std::size_t number) {
  return std::ranges::all_of(std::span(row.cells).subspan(skipped), [&](const CsvCell& cell) {
    return cell.text == std::string(stem) + std::to_string(number++);
  });
}

bool are_headings(const CsvRow& row, std::size_t skipped) {
  return counts_columns(row, skipped, "", 0) ||
         std::ranges::all_of(std::span(row.cells).subspan(skipped),
                             [](const CsvCell& cell) { return is_word(cell.text); });
}

/// Whether the rows all have this width and start with distinct whole numbers.
bool are_numbered(std::span<const CsvRow> rows, std::size_t width) {
  std::vector<std::string_view> numbers;
  for (const CsvRow& row : rows) {
    const std::string_view cell = row.cells[0].text;
    if (row.cells.size() != width || cell.empty() || !std::ranges::all_of(cell, is_digit)) return false;
    numbers.push_back(cell);
  }
  std::ranges::sort(numbers);
  return !numbers.empty() && std::ranges::adjacent_find(numbers) == numbers.end();
}

class Evidence {
 public:
  Evidence(const CsvRow& first, std::span<const CsvRow* const> below, const Columns& columns)
      : first_(first), below_(below), columns_(columns.arguments) {}

  template <typename Test>
  bool all_cells(const Test& test) const {
    return std::all_of(columns_.begin(), columns_.end(),
                       [&](std::size_t column) { return bool(test(first_.cells[column].text)); });
  }

  /// In some column, the first cell differs in this respect from each below it, of which there are enough.
  template <typename Test>
  bool stands_out(const Test& test, std::size_t enough = 2) const {
    return below_.size() >= enough && std::any_of(columns_.begin(), columns_.end(), [&](std::size_t column) {
             const bool on_top = test(first_.cells[column].text);
             return std::all_of(below_.begin(), below_.end(),
                                [&](const CsvRow* row) { return test(row->cells[column].text) != on_top; });
           });
  }

  /// A heading is hardly ever also a value, where the cells of a real row often are.
  bool recurs() const {
    return !all_cells([&](std::string_view cell) {
      return cell.empty() || std::none_of(below_.begin(), below_.end(), [&](const CsvRow* row) {
               return std::any_of(columns_.begin(), columns_.end(),
                                  [&](std::size_t column) { return row->cells[column].text == cell; });
             });
    });
  }

 private:
  const CsvRow& first_;
  std::span<const CsvRow* const> below_;
  std::span<const std::size_t> columns_;
};

/// The verdict on the headings that pandas and R make up for a frame that has none.
std::optional<FirstRow> judge_made_up(const CsvRow& first, const Evidence& evidence, const Columns& columns) {
  if (counts_columns(first, 0, "", 0)) {
    if (columns.probability > 1U) return FirstRow::header;
    return evidence.stands_out(spells_number, 1) ? FirstRow::doubtful_header : FirstRow::data;
  }
  for (const std::string_view stem : {"V", "X"}) {
    if (!counts_columns(first, 0, stem, 1)) continue;
    const auto is_alike = [&](std::string_view cell) { return cell.starts_with(stem) && has_digit(cell); };
    if (evidence.stands_out(is_alike, 1)) return FirstRow::doubtful_header;
  }
  return std::nullopt;
}

}  // namespace

bool heads_row_numbers(std::span<const CsvRow> rows) {
  if (rows.empty() || rows[0].cells.size() < 2) return false;
  const std::string_view corner = rows[0].cells[0].text;
  return (corner.empty() || corner == "Unnamed: 0") && are_headings(rows[0], 1) &&
         are_numbered(rows.subspan(1), rows[0].cells.size());
}

bool lacks_heading_for_row_numbers(std::span<const CsvRow> rows) {
  return rows.size() > 1 && rows[1].cells[0].text == "1" && rows[1].cells[0].is_quoted &&
         are_headings(rows[0], 0) && are_numbered(rows.subspan(1), rows[0].cells.size() + 1);
}

FirstRow judge_first_row(const CsvRow& first, std::span<const CsvRow* const> below, const Columns& columns,
                         bool holds_triples) {
  const Evidence evidence(first, below, columns);
  if (const std::optional<FirstRow> verdict = judge_made_up(first, evidence, columns)) return *verdict;
  const bool is_all_words = evidence.all_cells(is_word);
  if (columns.probability) {
    const std::string_view cell = trimmed(first.cells[*columns.probability].text);
    if (may_head_probabilities(cell)) return FirstRow::header;
    if (!is_word(cell)) return FirstRow::data;
    return below.empty() || !is_all_words || evidence.recurs() ? FirstRow::doubtful_header : FirstRow::header;
  }

  const auto is_empty = [](std::string_view cell) { return cell.empty(); };
  const bool may_head_row_names =
      first.cells[0].text.empty() && are_headings(first, 1) && evidence.stands_out(is_empty);
  if (evidence.recurs()) return FirstRow::data;
  if (!is_all_words) return may_head_row_names ? FirstRow::doubtful_data : FirstRow::data;
  if (holds_triples && evidence.all_cells(part_of_triple)) {
    const bool is_spelt_out = evidence.all_cells([](std::string_view cell) { return cell.size() > 1; });
    return is_spelt_out ? FirstRow::header : FirstRow::doubtful_header;
  }
  const bool has_common_heading =
      !evidence.all_cells([](std::string_view cell) { return !is_common_heading(cell); });
  const auto is_number = [](std::string_view cell) { return spells_number(cell) || cell_probability(cell); };
  if (evidence.stands_out(is_number))
    return has_common_heading ? FirstRow::header : FirstRow::doubtful_header;
  const bool is_doubtful =
      evidence.stands_out(is_number, 1) || evidence.stands_out(has_digit) ||
      evidence.stands_out(is_capitalised) ||
      (has_space(first.cells[columns.arguments[0]].text) && evidence.stands_out(has_space)) ||
      (has_common_heading && !evidence.all_cells(has_digit)) ||
      (has_common_heading && evidence.stands_out(is_common_heading));
  return is_doubtful ? FirstRow::doubtful_data : FirstRow::data;
}

}  // namespace maybelog::read
