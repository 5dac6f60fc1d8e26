// Each delimiter is tried on the first rows. The program says how many columns to expect and what the last
// may hold, which settles most files that counting delimiters alone would not, such as `a;b;0,8`.
#include "read/csv/sample.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include <fmt/core.h>

#include "read/csv/header.hpp"
#include "read/text/row_stream.hpp"

namespace maybelog::read {
namespace {

/// From the least to the most likely to stand in a cell as an ordinary character.
constexpr std::array delimiters{'\t', ';', ',', '|', ' '};

/// How well a delimiter explains the sample.
enum class Fit {
  none,
  splits,         // Most rows into the same number of cells, but not a number that was asked for
  width,          // Into a number that was asked for
  probabilities,  // And the last column holds fractions, or the header holds the names asked for
};

std::size_t usual_width(const CsvSample& sample, const TableRequest& request) {
  std::map<std::size_t, std::size_t> counts;
  for (const CsvRow& row : sample.rows) counts[row.cells.size()] += sample.is_comment(row) ? 0 : 1;
  const auto merit = [&](const auto& entry) {
    return std::tuple(entry.second, request.arity_for(entry.first).has_value(), entry.first);
  };
  const auto best = std::max_element(counts.begin(), counts.end(),
                                     [&](const auto& a, const auto& b) { return merit(a) < merit(b); });
  return best == counts.end() ? 0 : best->first;
}

CsvSample split_by(char delimiter, CsvSample sample, const TableRequest& request) {
  sample.delimiter = delimiter;
  CsvRow row{.end = sample.start};
  while (row.end < sample.lines.size() && sample.rows.size() < sample_rows) {
    row.split(sample.lines, row.end, delimiter);
    if (row.fault != CsvRow::Fault::none) break;
    if (!row.is_blank()) sample.rows.push_back(row);
  }
  sample.width = usual_width(sample, request);
  if (lacks_heading_for_row_numbers(sample.rows))
    sample.rows[0].cells.insert(sample.rows[0].cells.begin(), {sample.lines.substr(sample.rows[0].begin, 0)});
  return sample;
}

bool ends_in_fraction(const CsvRow& row, const TableRequest& request) {
  std::size_t width = row.cells.size();
  while (width > 1 && row.cells[width - 1].text.empty()) --width;
  const std::string_view last = row.cells[width - 1].text;
  return request.arity_for(width) && cell_probability(last) &&
         last.find_first_of(".,%eE") != std::string_view::npos;
}

Fit fit_of(const CsvSample& sample, const TableRequest& request) {
  const auto any_row = [&](const auto& test) {
    return std::any_of(sample.rows.begin(), sample.rows.end(), test);
  };
  if (sample.width < 2) return Fit::none;
  if (request.names) {
    const bool is_headed =
        any_row([&](const CsvRow& row) { return count_headed(*request.names, values_of(row)) > 0; });
    return is_headed ? Fit::probabilities : Fit::splits;
  }
  const bool has_fractions = any_row(
      [&](const CsvRow& row) { return row.cells.size() == sample.width && ends_in_fraction(row, request); });
  if (has_fractions) return Fit::probabilities;
  return request.arity_for(sample.width) ? Fit::width : Fit::splits;
}

bool has_extension(const std::string& file, std::string_view extension) {
  const std::string name = lower_case(file.substr(file.rfind('/') + 1));
  return name.ends_with(extension) || name.find(std::string(extension) + '.') != std::string::npos;
}

/// Whether the table may well be one column of names that hold this character, such as `St. Gallen`.
bool may_be_one_column(const CsvSample& sample, const TableRequest& request) {
  const bool is_asked =
      request.names ? request.names->arguments.size() == 1 : request.arity_for(1).has_value();
  if (!is_asked || sample.delimiter == '\t') return false;
  return sample.delimiter == ' ' || sample.delimiter == '|' || has_extension(sample.file, ".tsv");
}

/// Whether the commas that part these cells could all be decimal commas.
bool splits_only_numbers(const CsvSample& sample) {
  const auto is_digit = [](char byte) { return '0' <= byte && byte <= '9'; };
  for (const CsvRow& row : sample.rows) {
    for (std::size_t column = 1; column < row.cells.size() && row.cells.size() == sample.width; ++column) {
      const std::string_view left = row.cells[column - 1].text;
      const std::string_view right = row.cells[column].text;
      if (left.empty() || right.empty() || !is_digit(left.back()) || !is_digit(right.front())) return false;
    }
  }
  return sample.delimiter == ',';
}

/// Spaces cut through the quoted cells of `ann,"New York,0.5`. Only its commas can tell what is wrong with
/// it.
std::optional<char> delimiter_before_a_quote(const CsvSample& sample) {
  if (sample.delimiter != ' ') return std::nullopt;
  for (const CsvRow& row : sample.rows) {
    for (const CsvCell& cell : row.cells) {
      const std::size_t quote = cell.is_quoted ? 0 : cell.text.find('"');
      if (quote == 0 || quote == std::string_view::npos) continue;
      if (cell.text[quote - 1] == ',' || cell.text[quote - 1] == ';') return cell.text[quote - 1];
    }
  }
  return std::nullopt;
}

struct Candidate {
  CsvSample sample;
  Fit fit;
};

// A tab is never there by chance. Spaces and bars often are, so they are no rivals to anything.
void warn_of_rival(const Candidate& chosen, std::span<const Candidate> candidates, Notes& notes) {
  const char delimiter = chosen.sample.delimiter;
  for (const Candidate& rival : candidates) {
    const char other = rival.sample.delimiter;
    if (other == delimiter || delimiter == '\t' || other == ' ' || other == '|') continue;
    if (chosen.fit == Fit::probabilities && rival.fit < chosen.fit && delimiter != ' ') continue;
    if (rival.fit == Fit::none || (&chosen < &rival && splits_only_numbers(rival.sample))) continue;
    if (chosen.fit == Fit::probabilities && splits_only_numbers(rival.sample)) continue;
    notes.warn(chosen.sample.place_of(chosen.sample.rows.back()),
               fmt::format("the cells are read as parted by {}s, though {}s would part them too",
                           name_of_delimiter(delimiter), name_of_delimiter(other)),
               fmt::format("to settle it, make sep={} or sep={} the file's first line", delimiter,
                           other == '\t' ? "<tab>" : std::string(1, other)));
    return;
  }
}

/// Excel's way of naming the delimiter.
std::optional<char> declared_delimiter(std::string_view first_line) {
  if (first_line.starts_with('"') && first_line.size() == 7) first_line = first_line.substr(1, 5);
  if (first_line.size() != 5 || lower_case(first_line.substr(0, 4)) != "sep=") return std::nullopt;
  const bool is_known = std::find(delimiters.begin(), delimiters.end(), first_line[4]) != delimiters.end();
  return is_known ? std::optional(first_line[4]) : std::nullopt;
}

}  // namespace

Place CsvSample::place_of(const CsvRow& row) const {
  Place place = place_in(file, lines, 1, row.begin);
  place.column = 0;
  return place;
}

bool CsvSample::is_comment(const CsvRow& row) const {
  const std::string_view text = lines.substr(row.begin);
  if (!text.starts_with('#') && !text.starts_with('%')) return false;
  return text[1] == ' ' || text[1] == '\n' || (width > 0 && row.cells.size() != width);
}

CsvSample sample_csv(const std::string& file, std::string_view lines, const TableRequest& request,
                     Notes& notes) {
  CsvSample unsplit{file, lines};
  const std::string_view first_line = lines.substr(0, lines.find('\n'));
  if (const std::optional<char> delimiter = declared_delimiter(first_line)) {
    unsplit.start = first_line.size() + 1;
    return split_by(*delimiter, unsplit, request);
  }
  if (request.delimiter) return split_by(*request.delimiter, unsplit, request);
  if (request.is_vlog && first_line.find('\t') == std::string_view::npos) {
    CsvSample sample = split_by(',', unsplit, request);
    if (sample.width > 0 && request.arity_for(sample.width) && !has_extension(file, ".tsv")) return sample;
  }

  std::vector<Candidate> candidates;
  for (const char delimiter : delimiters) {
    if (lines.find(delimiter) == std::string_view::npos) continue;
    CsvSample sample = split_by(delimiter, unsplit, request);
    const Fit fit = fit_of(sample, request);
    if (delimiter == '\t' && fit >= Fit::width) return sample;
    if (fit < Fit::probabilities && may_be_one_column(sample, request)) continue;
    if (fit == Fit::width && delimiter == ' ' && !candidates.empty()) continue;
    if (fit == Fit::width && splits_only_numbers(sample) && !candidates.empty()) continue;
    if (const std::optional<char> other = delimiter_before_a_quote(sample); other && candidates.empty())
      return split_by(*other, unsplit, request);
    if (fit > Fit::none) candidates.push_back({std::move(sample), fit});
  }
  if (candidates.empty()) return split_by(has_extension(file, ".tsv") ? '\t' : ',', unsplit, request);

  const auto best = std::max_element(candidates.begin(), candidates.end(),
                                     [](const Candidate& a, const Candidate& b) { return a.fit < b.fit; });
  if (best->fit >= Fit::width) warn_of_rival(*best, candidates, notes);
  return std::move(best->sample);
}

std::vector<std::string> values_of(const CsvRow& row) {
  std::vector<std::string> values;
  values.reserve(row.cells.size());
  for (const CsvCell& cell : row.cells) values.push_back(cell.value());
  return values;
}

std::string name_of_delimiter(char delimiter) {
  constexpr std::array names{"tab", "semicolon", "comma", "vertical bar", "space"};
  const std::size_t index = std::ranges::find(delimiters, delimiter) - delimiters.begin();
  return index < names.size() ? names[index] : fmt::format("'{}'", delimiter);
}

}  // namespace maybelog::read
