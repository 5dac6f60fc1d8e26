#include "read/csv/row.hpp"

#include <algorithm>

namespace maybelog::read {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_padding(char byte, char delimiter) {
  return (byte == ' ' || byte == '\t') && byte != delimiter;
}

std::size_t skip_padding(std::string_view lines, std::size_t at, char delimiter) {
  while (is_padding(lines[at], delimiter)) ++at;
  return at;
}

std::size_t skip_to_cell(std::string_view lines, std::size_t at, char delimiter) {
  return skip_padding(lines, at, delimiter == ' ' ? '\n' : delimiter);
}

bool ends_cell(char byte, char delimiter) {
  return byte == delimiter || byte == '\n';
}

std::size_t closing_quote(std::string_view lines, std::size_t opening) {
  std::size_t at = lines.find('"', opening + 1);
  while (at != nowhere && lines[at + 1] == '"') at = lines.find('"', at + 2);
  return at;
}

bool stands_as_written(std::string_view lines, std::size_t opening, std::size_t closing, char delimiter) {
  return delimiter == '\t' && closing != nowhere &&
         !ends_cell(lines[skip_padding(lines, closing + 1, delimiter)], delimiter) &&
         lines.substr(opening, closing - opening).find('\n') == nowhere;
}

bool starts_cell(std::string_view lines, std::size_t at, char delimiter) {
  while (at > 0 && is_padding(lines[at - 1], delimiter)) --at;
  return at == 0 || ends_cell(lines[at - 1], delimiter);
}

// Hops from quote to quote, which is much quicker than splitting every row.
bool ends_inside_quotes(std::string_view lines, char delimiter) {
  for (std::size_t at = lines.find('"'); at != nowhere; at = lines.find('"', at + 1)) {
    if (!starts_cell(lines, at, delimiter)) continue;
    const std::size_t closing = closing_quote(lines, at);
    if (closing == nowhere) return true;
    if (!stands_as_written(lines, at, closing, delimiter)) at = closing;
  }
  return false;
}

/// Adds the cell that starts at `row.end`, and moves that to the delimiter or the line end after it.
CsvRow::Fault add_cell(CsvRow& row, std::string_view lines, char delimiter) {
  const std::size_t start = row.end;
  const std::size_t closing = lines[start] == '"' ? closing_quote(lines, start) : nowhere;
  if (lines[start] != '"' || stands_as_written(lines, start, closing, delimiter)) {
    while (!ends_cell(lines[row.end], delimiter)) ++row.end;
    row.cells.push_back({trimmed(lines.substr(start, row.end - start)), false});
    return CsvRow::Fault::none;
  }
  if (closing == nowhere) return CsvRow::Fault::unclosed_quote;
  const std::size_t next = skip_padding(lines, closing + 1, delimiter);
  if (!ends_cell(lines[next], delimiter)) return CsvRow::Fault::text_after_quote;
  row.cells.push_back({lines.substr(start + 1, closing - start - 1), true});
  row.end = next;
  return CsvRow::Fault::none;
}

}  // namespace

std::string CsvCell::value() const {
  std::string result;
  for (std::size_t at = 0; at < text.size(); at += is_quoted && text[at] == '"' ? 2 : 1) result += text[at];
  return result;
}

void CsvRow::split(std::string_view lines, std::size_t start, char delimiter) {
  cells.clear();
  begin = end = start;
  do {
    end = skip_to_cell(lines, end, delimiter);
    if (delimiter == ' ' && lines[end] == '\n' && !cells.empty()) continue;
    fault = cells.size() == max_columns ? Fault::too_many_cells : add_cell(*this, lines, delimiter);
    if (fault != Fault::none) return;
  } while (lines[end++] != '\n');
}

bool CsvRow::is_blank() const {
  if (cells.size() == 1 && cells[0].is_quoted) return false;
  return std::all_of(cells.begin(), cells.end(), [](const CsvCell& cell) { return cell.text.empty(); });
}

Complaint CsvRow::complaint() const {
  if (fault == Fault::too_many_cells) return {"this row has more than 100,000 cells", ""};
  return {fault == Fault::unclosed_quote ? "this quote is never closed"
                                         : "text follows the closing quote of this cell",
          R"(put the whole cell in quotes, and double each quote within it: "a ""quoted"" word")"};
}

std::size_t whole_csv_rows(std::string_view lines, char delimiter) {
  if (!ends_inside_quotes(lines, delimiter)) return lines.size();
  CsvRow row;
  while (row.end < lines.size()) {
    row.split(lines, row.end, delimiter);
    if (row.fault == CsvRow::Fault::unclosed_quote) return row.begin;
    if (row.fault != CsvRow::Fault::none) break;  // Whoever parses these lines will report it.
  }
  return lines.size();
}

}  // namespace maybelog::read
