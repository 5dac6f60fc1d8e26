#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace maybelog {

/// A place in a user's file. Lines and columns count from 1; 0 means that the fault has none.
struct Place {
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;  ///< In bytes from the start of the line
  std::string text;        ///< The line itself
};

/// Anything that maybelog refuses or cannot do. `what()` is ready to show to a user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A fault in a program or in its data. `what()` gives the place, the cause, the line with a caret and
/// the hint.
class InputError : public Error {
 public:
  InputError(Place place, std::string cause, std::string hint = {});

  const Place& place() const { return place_; }
  const std::string& cause() const { return cause_; }
  const std::string& hint() const { return hint_; }

 private:
  Place place_;
  std::string cause_;
  std::string hint_;
};

/// A wrong call, such as an option out of range.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// What ended a run early.
enum class Stop : std::uint8_t { none, timeout, memory, interrupt };

/// A limit or an interrupt stopped work that has no partial result.
class LimitError : public Error {
 public:
  explicit LimitError(Stop reason);

  Stop reason() const { return reason_; }

 private:
  Stop reason_;
};

}  // namespace maybelog
