#include "read/text/row_stream.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace maybelog::read {
namespace {

/// A title, a header and enough rows to tell them from data. Nearly always, one block holds far more.
constexpr std::size_t sample_lines = 20;

std::string_view view_of(const FlatArray<char>& text) {
  return {text.data(), text.size()};
}

std::string_view whole_lines(std::string_view text) {
  return text.substr(0, text.rfind('\n') + 1);
}

std::size_t count_lines(std::string_view text) {
  std::size_t count = 0;
  for (auto at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) ++count;
  return count;
}

[[noreturn]] void refuse_long_row(const std::string& file, std::string_view text, std::size_t line) {
  const bool spans_lines = text.substr(0, max_row_bytes).find('\n') != std::string_view::npos;
  throw InputError(place_in(file, text, line, 0), "this row is longer than 16 MB",
                   spans_lines ? "a quote in it is never closed" : "");
}

}  // namespace

Place place_in(const std::string& file, std::string_view text, std::size_t first_line, std::size_t offset) {
  const std::string_view before = whole_lines(text.substr(0, offset));
  const std::string_view line = text.substr(before.size(), text.find('\n', offset) - before.size());
  return {file, first_line + count_lines(before), offset - before.size() + 1, std::string(line)};
}

RowStream::RowStream(TextStream text) : text_(std::move(text)) {
  while (!text_.at_end() && text_.line() <= sample_lines && rest_.size() <= max_row_bytes) {
    fill(rest_, rest_.size() + 1);
  }
  if (!text_.at_end() && text_.line() == 1) refuse_long_row(name(), view_of(rest_), 1);
}

std::string_view RowStream::sample() const {
  return whole_lines(view_of(rest_));
}

void RowStream::skip(std::size_t bytes) {
  if (bytes > 0) rest_ = FlatArray<char>(view_of(rest_).substr(bytes));
}

bool RowStream::take(Chunk& chunk, const WholeRows& whole_rows) {
  FlatArray<char>& buffer = chunk.buffer;
  buffer.clear();
  buffer.append(rest_);
  chunk.first_line = text_.line() - count_lines(view_of(rest_));
  if (text_.line() > std::numeric_limits<std::uint32_t>::max() / 8 * 7) {
    throw InputError({name()}, "this file has more than 3.7 billion lines", "split it");
  }

  // Each try scans from the start, so the text doubles between tries.
  std::size_t length = 0;
  for (std::size_t wanted = buffer.size() + 1;; wanted = 2 * buffer.size()) {
    fill(buffer, std::min(wanted, max_row_bytes + 1));
    const std::string_view lines = whole_lines(view_of(buffer));
    length = whole_rows && !text_.at_end() ? whole_rows(lines) : lines.size();
    if (length > 0 || text_.at_end()) break;
    if (buffer.size() > max_row_bytes) refuse_long_row(name(), view_of(buffer), chunk.first_line);
  }

  rest_.clear();
  rest_.append(view_of(buffer).substr(length));
  buffer.truncate(length);
  buffer.resize(length + Chunk::padding, '\0');
  return length > 0;
}

// The last line gets its line end if it has none.
void RowStream::fill(FlatArray<char>& buffer, std::size_t size) {
  while (!text_.at_end() && buffer.size() < size) {
    text_.read(buffer);
    if (text_.at_end() && !buffer.empty() && buffer.back() != '\n') text_.end_line(buffer);
  }
}

}  // namespace maybelog::read
