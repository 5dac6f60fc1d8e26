#include "read/csv/layout.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "read/csv/header.hpp"
#include "read/csv/sample.hpp"
#include "read/tables/headings.hpp"
#include "read/text/row_stream.hpp"

namespace maybelog::read {
namespace {

std::size_t count_filled(const CsvRow& row) {
  return std::count_if(row.cells.begin(), row.cells.end(),
                       [](const CsvCell& cell) { return !cell.text.empty(); });
}

class LayoutFinder {
 public:
  LayoutFinder(const CsvSample& sample, const TableRequest& request, Notes& notes)
      : sample_(sample), request_(request), notes_(notes), rows_(sample.rows) {
    layout_.delimiter = sample.delimiter;
    layout_.start = sample.start;
  }

  CsvLayout find() {
    if (request_.names && !rows_.empty()) {
      find_named_columns(*request_.names);
    } else {
      skip_comments();
      if (rows_.empty()) return without_rows();
      refuse_clauses();
      find_columns_by_position();
    }
    find_numbers();
    return layout_;
  }

 private:
  /// The sample ends at its first fault, which is all the more to be reported where no row precedes it.
  CsvLayout without_rows() {
    for (CsvRow row{.end = sample_.start}; row.end < sample_.lines.size();) {
      row.split(sample_.lines, row.end, sample_.delimiter);
      if (row.fault == CsvRow::Fault::none) continue;
      throw InputError(place_in(sample_.file, sample_.lines, 1, row.end), row.complaint().cause,
                       row.complaint().hint);
    }

    layout_.columns.arguments.resize(request_.arities.empty() ? 0 : request_.arities[0]);
    return layout_;
  }

  void refuse_clauses() const {
    const auto is_clause = [&](const CsvRow& row) {
      const std::string_view line = trimmed(sample_.lines.substr(row.begin, row.end - 1 - row.begin));
      return line.ends_with(").") && line.find('(') < line.find_first_of(",;\t") &&
             line.find(" (") == std::string_view::npos;
    };
    if (!std::ranges::all_of(rows_, is_clause)) return;
    throw InputError(sample_.place_of(rows_[0]), "this file holds clauses, and not a table",
                     "name it without --facts");
  }

  void find_named_columns(const ColumnNames& names) {
    std::size_t header = 0;
    std::size_t most = 0;
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      const std::size_t count = count_headed(names, values_of(rows_[index]));
      if (count > most) header = index;
      most = std::max(most, count);
    }
    layout_.columns = columns_by_name(names, values_of(rows_[header]), sample_.place_of(rows_[header]));
    layout_.width = layout_.end_filled = rows_[header].cells.size();
    skip_title(header);
    skip_header();
  }

  void find_columns_by_position() {
    layout_.width = layout_.end_filled = sample_.width;
    if (allows_header() && rows_[0].cells.size() == layout_.width && heads_row_numbers(rows_))
      return find_columns_of_data_frame();
    find_margins();
    const auto is_full = [&](const CsvRow& row) {
      const bool fits = row.cells.size() == layout_.width || row.cells.size() == layout_.end_filled;
      return fits && !row.cells[layout_.end_filled - 1].text.empty();
    };
    const auto full = std::find_if(rows_.begin(), rows_.end(), is_full);
    const std::size_t first = full == rows_.end() ? 0 : full - rows_.begin();
    layout_.columns =
        columns_by_position(request_, layout_.first_filled, layout_.end_filled - layout_.first_filled,
                            sample_.place_of(rows_[first]), notes_);
    if (request_.header == Header::yes) {
      take_promised_header(first);
    } else if (request_.header == Header::detect && full != rows_.end()) {
      detect_header(first);
    }
  }

  bool guesses_header() const { return request_.header == Header::detect && !request_.is_vlog; }
  bool allows_header() const { return request_.header == Header::yes || guesses_header(); }

  // The row numbers are an argument only if the program has room for them.
  void find_columns_of_data_frame() {
    const std::size_t width = layout_.width;
    const bool ends_in_probabilities = std::ranges::all_of(rows_.subspan(1), [](const CsvRow& row) {
      return cell_probability(row.cells.back().text).has_value();
    });
    const std::optional<std::uint32_t> arity = request_.arity_for(width);
    const bool has_room = arity == width || (arity && ends_in_probabilities);
    const std::size_t skipped = !has_room && request_.arity_for(width - 1) ? 1 : 0;
    const Place place = sample_.place_of(rows_[0]);
    layout_.columns = columns_by_position(request_, skipped, width - skipped, place, notes_);
    if (skipped > 0) notes_.add(sample_.file + ": the first column numbers the rows, and is left out");
    if (skipped == 0 && layout_.columns.probability && !may_head_probabilities(rows_[0].cells.back().text)) {
      notes_.warn(place,
                  "the row numbers are read as the first argument, and the last column as the probability",
                  fmt::format("to settle it, name the columns: --facts '{}(a,b)=FILE'", request_.predicate));
    }
    skip_header();
  }

  // Spreadsheets save every column that was ever touched.
  void find_margins() {
    std::size_t most_filled = 0;
    for (const CsvRow& row : rows_) most_filled = std::max(most_filled, count_filled(row));
    const auto is_empty = [&](std::size_t column) {
      return std::none_of(rows_.begin(), rows_.end(), [&](const CsvRow& row) {
        const bool may_be_title = most_filled > 1 && column == 0 && count_filled(row) == 1;
        return row.cells.size() == layout_.width && !row.cells[column].text.empty() && !may_be_title;
      });
    };
    std::size_t& first = layout_.first_filled;
    std::size_t& end = layout_.end_filled;
    const auto is_too_wide = [&] { return end - first > 1 && !request_.arity_for(end - first); };
    const auto ends_in_probability = [&] {
      return end - first > 1 && request_.arity_for(end - first) == end - first - 1;
    };
    while (is_too_wide() && is_empty(end - 1)) --end;
    while (is_too_wide() && is_empty(first)) ++first;
    if (ends_in_probability() && rows_.size() > 1 && is_empty(end - 1)) {
      --end;
      while (end - first > 1 && is_empty(first) && request_.arity_for(end - first - 1)) ++first;
      if (request_.arity_for(end - first) == end - first) {
        notes_.add(sample_.file + ": the last column is empty, so the rows are read as certain");
      }
    }
  }

  FirstRow judge(std::size_t first) const {
    std::vector<const CsvRow*> below;
    for (const CsvRow& row : rows_.subspan(first + 1)) {
      if (row.cells.size() >= layout_.end_filled) below.push_back(&row);
    }
    return judge_first_row(rows_[first], below, layout_.columns, request_.holds_triples);
  }

  // A short row above the first full one may be a title, or a header that leaves a column unnamed. No row
  // that can be data may be lost, so it is a title only if the row below shows itself to be the header.
  void take_promised_header(std::size_t first) {
    const FirstRow next = first > 0 ? judge(first) : FirstRow::data;
    const bool is_set_apart = first > 0 && follows_gap(rows_[first], rows_[first - 1]);
    const bool has_title =
        is_set_apart ? next != FirstRow::data : next >= FirstRow::doubtful_header && !may_be_data(rows_[0]);
    if (has_title) skip_title(first);
    if (first > 0 && !has_title) notes_.warn(sample_.place_of(rows_[0]), "this row is read as the header");
    skip_header();
  }

  void detect_header(std::size_t first) {
    FirstRow verdict = judge(first);
    // VLog's tables have no header, unless it has a word in place of a probability.
    if (request_.is_vlog && !layout_.columns.probability)
      verdict = std::min(verdict, FirstRow::doubtful_data);
    const bool has_title = first > 0 && !request_.is_vlog && is_title(first, verdict);
    if (has_title && verdict == FirstRow::doubtful_data) verdict = FirstRow::doubtful_header;
    if (has_title) skip_title(first);
    if (first > 0 && !has_title) return warn_of_title(first);

    const Place place = sample_.place_of(rows_[0]);
    const bool may_be_title = !layout_.columns.probability && rows_.size() > 2 &&
                              follows_gap(rows_[1], rows_[0]) && !follows_gap(rows_[2], rows_[1]);
    if (verdict == FirstRow::doubtful_header) {
      notes_.warn(place, "this row is read as a header",
                  "--header yes confirms that, and --header no makes it data");
    } else if (verdict == FirstRow::doubtful_data || (verdict == FirstRow::data && may_be_title)) {
      notes_.warn(place, "this row is read as data, but may be a header or a title", first_row_hint);
    }
    if (verdict >= FirstRow::doubtful_header) skip_header();
  }

  void warn_of_title(std::size_t count) {
    const auto is_short = [&](const CsvRow& row) { return count_filled(row) <= count_filled(rows_[0]); };
    if (!may_be_data(rows_[0]) || std::ranges::any_of(rows_.subspan(count), is_short)) return;
    notes_.warn(sample_.place_of(rows_[0]), "this row is read as data, but may be a title", first_row_hint);
  }

  bool may_be_data(const CsvRow& row) const {
    return !layout_.columns.probability && row.cells.size() == layout_.width;
  }

  // Short rows at the top may as well be faulty data. They are a title if a header follows them, or if they
  // cannot be data and a blank row sets them apart.
  bool is_title(std::size_t count, FirstRow next) const {
    if (next >= FirstRow::doubtful_header) return true;
    const bool is_no_data = !may_be_data(rows_[0]);
    const bool is_set_apart = follows_gap(rows_[count], rows_[count - 1]);
    return next == FirstRow::doubtful_data ? is_set_apart || is_no_data : is_set_apart && is_no_data;
  }

  static bool follows_gap(const CsvRow& row, const CsvRow& above) { return row.begin != above.end; }

  // A comment with as many cells as the table is its header under `--header yes`, and data under `no`.
  void skip_comments() {
    const auto is_comment = [&](const CsvRow& row) {
      return sample_.is_comment(row) && (guesses_header() || row.cells.size() != sample_.width);
    };
    skip_title(std::find_if_not(rows_.begin(), rows_.end(), is_comment) - rows_.begin());
  }

  void skip_title(std::size_t count) {
    if (count == 0) return;
    const Place place = sample_.place_of(rows_[0]);
    notes_.add(fmt::format("{}:{}: skipped {} above the table, starting with {}", place.file, place.line,
                           counted(count, "row"), in_quotes(place.text)));
    layout_.start = rows_[count - 1].end;
    rows_ = rows_.subspan(count);
  }

  void skip_header() {
    const CsvRow& header = rows_[0];
    rows_ = rows_.subspan(1);
    layout_.start = header.end;
    if (!request_.names && header.cells.size() >= layout_.end_filled)
      heed_headings(layout_.columns, request_, values_of(header), sample_.place_of(header), notes_);
    warn_of_percent_heading(header);
  }

  void warn_of_percent_heading(const CsvRow& header) {
    const std::optional<std::size_t> column = layout_.columns.probability;
    if (!column || rows_.empty() || std::min(header.cells.size(), rows_[0].cells.size()) <= *column) return;
    if (header.cells[*column].text.find('%') != std::string_view::npos &&
        !rows_[0].cells[*column].text.ends_with('%')) {
      notes_.warn(sample_.place_of(header),
                  "the heading speaks of percent, but a cell without % is a fraction",
                  "write 0.5% for half a percent");
    }
  }

  void find_numbers() {
    layout_.holds_numbers.resize(layout_.width);
    for (const std::size_t column : layout_.columns.arguments) {
      const auto cell = [&](const CsvRow& row) {
        return column < row.cells.size() ? row.cells[column].text : "";
      };
      const std::size_t numbers = std::ranges::count_if(rows_, spells_number, cell);
      if (numbers == 0) continue;
      layout_.holds_numbers[column] = true;
      // The parser warns of cells that start as numbers do, wherever they stand.
      const auto odd = std::ranges::find_if(
          rows_, [](std::string_view text) { return !text.empty() && !may_be_number(text); }, cell);
      const bool is_settled = request_.names || (odd == rows_.begin() && !allows_header());
      if (odd != rows_.end() && !is_settled && numbers >= 2 * (rows_.size() - numbers))
        notes_.warn(sample_.place_of(*odd),
                    in_quotes(cell(*odd)) + " is read as text, in a column of numbers");
    }
  }

  const CsvSample& sample_;
  const TableRequest& request_;
  Notes& notes_;
  std::span<const CsvRow> rows_;  // Those not yet skipped
  CsvLayout layout_;
};

}  // namespace

CsvLayout find_csv_layout(const std::string& file, std::string_view lines, const TableRequest& request,
                          Notes& notes) {
  const CsvSample sample = sample_csv(file, lines, request, notes);
  return LayoutFinder(sample, request, notes).find();
}

}  // namespace maybelog::read
