// Program texts, places in them, and the messages that point there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "maybelog/error.hpp"

namespace maybelog {

/// A program text in UTF-8, with `\n` line ends. It outlives every `Location` in it.
class Source {
 public:
  Source(std::string name, std::string text);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  std::size_t line_at(std::size_t offset) const;
  Place place_at(std::size_t offset) const;

 private:
  std::string name_;
  std::string text_;
  std::vector<std::size_t> line_starts_;
};

struct Location {
  const Source* source = nullptr;
  std::size_t offset = 0;

  Place place() const { return source != nullptr ? source->place_at(offset) : Place{}; }
  /// `file:line`
  std::string label() const;
};

/// Throws an `InputError` that points at `location`.
[[noreturn]] void fail(Location location, std::string cause, std::string hint = {});

/// The text with control codes and broken UTF-8 spelt out, so that it is safe on a terminal.
std::string printable(std::string_view text);

/// Warnings and remarks for the user, each kept once. Any thread may add one.
class Notes {
 public:
  void add(const std::string& text);
  void warn(const Place& place, std::string_view cause, std::string_view hint = {});
  std::vector<std::string> take();

 private:
  void keep(std::string note);

  std::mutex mutex_;
  std::vector<std::string> notes_;
};

}  // namespace maybelog
