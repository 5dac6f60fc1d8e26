#include "read/souffle/facts.hpp"

#include <algorithm>

#include "read/csv/header.hpp"
#include "read/csv/sample.hpp"
#include "read/tables/headings.hpp"
#include "read/tables/row_batch.hpp"

namespace maybelog::read {
namespace {

/// Reads the line that starts at `row.end`.
void split_at_tabs(std::string_view lines, CsvRow& row) {
  row.cells.clear();
  row.begin = row.end;
  do {
    const std::size_t start = row.end;
    while (lines[row.end] != '\t' && lines[row.end] != '\n') ++row.end;
    row.cells.push_back({lines.substr(start, row.end - start)});
  } while (lines[row.end++] != '\n');
}

bool is_empty_line(const CsvRow& row) {
  return row.end == row.begin + 1;
}

class FactsReader final : public ChunkReader {
 public:
  FactsReader(RowStream stream, Columns columns, const TableRequest& request, Context& context)
      : stream_(std::move(stream)),
        file_(context.symbols.text(stream_.name())),
        columns_(std::move(columns)),
        width_(columns_.arguments.size() + (columns_.probability ? 1 : 0)),
        holds_triples_(request.holds_triples),
        notes_(context.notes) {}

  bool take(Chunk& chunk) override { return stream_.take(chunk); }

  void parse(const Chunk& chunk, Symbols::Interner& interner, Table& rows) const override {
    const std::string_view lines = chunk.text();
    const auto fail = [&](const char* at, const Complaint& complaint) {
      throw InputError(place_in(stream_.name(), lines, chunk.first_line, at - lines.data()), complaint.cause,
                       complaint.hint);
    };
    RowBatch batch(rows, file_, interner);
    std::size_t line = chunk.first_line;
    bool has_empty_line = false;
    for (CsvRow row; row.end < lines.size(); ++line) {
      split_at_tabs(lines, row);
      has_empty_line |= is_empty_line(row);
      if (is_empty_line(row)) continue;
      if (row.cells.size() != width_) {
        fail(&lines[row.end - 1],
             {wrong_width(row.cells.size(), width_), "in a .facts file every tab parts two cells"});
      }
      batch.start_row(line);
      for (const std::size_t column : columns_.arguments)
        batch.add_cell(row.cells[column].text, holds_triples_ && column == columns_.arguments[1]);
      if (!columns_.probability) continue;
      const std::string_view cell = row.cells[*columns_.probability].text;
      const std::optional<double> probability = cell_probability(cell);
      if (!probability) fail(cell.data(), probability_complaint(cell));
      batch.add_probability(probability.value_or(0));
    }
    batch.flush();
    if (has_empty_line && width_ == 1)
      notes_.add(stream_.name() +
                 ": empty lines are skipped, where Soufflé would read each as the constant ''");
  }

 private:
  RowStream stream_;
  SymbolId file_;
  Columns columns_;
  std::size_t width_;
  bool holds_triples_;
  Notes& notes_;
};

bool fits(std::span<const CsvRow> rows, std::size_t width, const TableRequest& request) {
  const std::optional<std::uint32_t> arity = request.arity_for(width);
  return arity && std::ranges::all_of(rows, [&](const CsvRow& row) {
           const bool lacks_probability = *arity < width && !cell_probability(row.cells.back().text);
           return row.cells.size() == width && (!lacks_probability || request.arities.empty());
         });
}

/// Whether the cell is quoted, padded, or a whole row with a probability.
bool seems_meant_as_csv(const CsvCell& cell) {
  const std::string_view text = cell.text;
  const std::size_t delimiter = text.find_last_of(",;| ");
  const bool ends_in_fraction =
      delimiter != std::string_view::npos && short_fraction(text.substr(delimiter + 1)) >= 0;
  return ends_in_fraction || trimmed(text) != text ||
         (text.size() > 1 && text.front() == '"' && text.back() == '"');
}

void warn_of_other_readings(const CsvSample& sample, const Columns& columns, const TableRequest& request,
                            Notes& notes) {
  std::vector<const CsvRow*> below;
  for (const CsvRow& row : std::span(sample.rows).subspan(1)) below.push_back(&row);
  if (request.header == Header::detect &&
      judge_first_row(sample.rows[0], below, columns, request.holds_triples) != FirstRow::data) {
    notes.warn(sample.place_of(sample.rows[0]), "this row is read as data, since a .facts file has no header",
               first_row_hint);
  }
  const auto odd = std::ranges::find_if(
      sample.rows, [](const CsvRow& row) { return std::ranges::any_of(row.cells, seems_meant_as_csv); });
  if (odd == sample.rows.end()) return;
  notes.warn(sample.place_of(*odd), "in a .facts file, quotes, commas and spaces are part of a cell",
             "if that is wrong, end the file's name in .csv");
}

}  // namespace

std::optional<Opened> open_souffle_facts(RowStream& stream, const TableRequest& request, Context& context) {
  CsvSample sample{stream.name(), stream.sample()};
  for (CsvRow row; row.end < sample.lines.size() && sample.rows.size() < sample_rows;) {
    split_at_tabs(sample.lines, row);
    if (!is_empty_line(row)) sample.rows.push_back(row);
  }
  if (request.names || sample.rows.empty()) return std::nullopt;
  const bool has_header = request.header == Header::yes;
  const CsvRow& first = sample.rows[0];
  if (!fits(std::span(sample.rows).subspan(has_header ? 1 : 0), first.cells.size(), request))
    return std::nullopt;

  Columns columns =
      columns_by_position(request, 0, first.cells.size(), sample.place_of(first), context.notes);
  if (has_header) heed_headings(columns, request, values_of(first), sample.place_of(first), context.notes);
  warn_of_other_readings(sample, columns, request, context.notes);
  if (has_header) stream.skip(first.end);
  Table rows(columns.arguments.size());
  return Opened{std::move(rows),
                std::make_unique<FactsReader>(std::move(stream), std::move(columns), request, context)};
}

}  // namespace maybelog::read
