#include "base/source.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace maybelog {
namespace {

/// Bytes shown on each side of the caret: a data file's line can be megabytes long.
constexpr std::size_t context_bytes = 70;
/// More notes than this would bury the answers.
constexpr std::size_t max_notes = 100;

bool continues_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

/// The length of the printable UTF-8 character that starts `text`, or 0.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  if (!std::all_of(text.begin() + 1, text.begin() + length, continues_character)) return 0;
  const auto second = static_cast<unsigned char>(text[1]);
  const bool is_control = lead == 0xC2 && second < 0xA0;
  const bool is_overlong = (lead == 0xE0 && second < 0xA0) || (lead == 0xF0 && second < 0x90);
  const bool is_unassignable = (lead == 0xED && second >= 0xA0) || (lead == 0xF4 && second >= 0x90);
  return is_control || is_overlong || is_unassignable ? 0 : length;
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && continues_character(text[offset])) --offset;
  return std::min(offset, text.size());
}

std::string excerpt(const Place& place) {
  std::string text = place.text;
  std::replace(text.begin(), text.end(), '\t', ' ');
  const std::size_t caret = character_start(text, std::max<std::size_t>(place.column, 1) - 1);
  const std::size_t begin = character_start(text, caret - std::min(caret, context_bytes));
  const std::size_t end = character_start(text, caret + context_bytes);
  const std::string before = (begin > 0 ? "..." : "") + printable(text.substr(begin, caret - begin));
  const std::string after = printable(text.substr(caret, end - caret)) + (end < text.size() ? "..." : "");
  std::string lines = "\n    " + before + after;
  if (place.column == 0) return lines;
  const auto width = before.size() - std::count_if(before.begin(), before.end(), continues_character);
  return lines + "\n    " + std::string(width, ' ') + '^';
}

std::string describe(const Place& place, std::string_view severity, std::string_view cause,
                     std::string_view hint) {
  std::string message = printable(place.file);
  if (place.line > 0) message += fmt::format(":{}", place.line);
  if (place.line > 0 && place.column > 0) message += fmt::format(":{}", place.column);
  message += fmt::format("{}{}: {}", message.empty() ? "" : ": ", severity, printable(cause));
  if (!place.text.empty()) message += excerpt(place);
  if (!hint.empty()) message += "\n  hint: " + printable(hint);
  return message;
}

}  // namespace

InputError::InputError(Place place, std::string cause, std::string hint)
    : Error(describe(place, "error", cause, hint)),
      place_(std::move(place)),
      cause_(std::move(cause)),
      hint_(std::move(hint)) {}

Source::Source(std::string name, std::string text)
    : name_(std::move(name)), text_(std::move(text)), line_starts_{0} {
  for (auto end = text_.find('\n'); end != std::string::npos; end = text_.find('\n', end + 1)) {
    line_starts_.push_back(end + 1);
  }
}

std::size_t Source::line_at(std::size_t offset) const {
  return std::upper_bound(line_starts_.begin(), line_starts_.end(), offset) - line_starts_.begin();
}

Place Source::place_at(std::size_t offset) const {
  const std::size_t line = line_at(offset);
  const std::size_t start = line_starts_[line - 1];
  return {name_, line, offset - start + 1, text_.substr(start, text_.find('\n', start) - start)};
}

std::string Location::label() const {
  return source != nullptr ? fmt::format("{}:{}", source->name(), source->line_at(offset)) : "";
}

void fail(Location location, std::string cause, std::string hint) {
  throw InputError(location.place(), std::move(cause), std::move(hint));
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    if (length > 0) {
      result += text.substr(0, length);
    } else {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

void Notes::add(const std::string& text) {
  keep("note: " + printable(text));
}

void Notes::warn(const Place& place, std::string_view cause, std::string_view hint) {
  keep(describe(place, "warning", cause, hint));
}

std::vector<std::string> Notes::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(notes_, {});
}

void Notes::keep(std::string note) {
  const std::lock_guard lock(mutex_);
  if (notes_.size() > max_notes || std::find(notes_.begin(), notes_.end(), note) != notes_.end()) return;
  notes_.push_back(notes_.size() < max_notes ? std::move(note) : "note: further notes are not shown");
}

}  // namespace maybelog
