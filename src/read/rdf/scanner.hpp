// The tokens of Turtle, among which are those of N-Triples, N-Quads and TriG. The parser looks at the next
// byte, and asks for the token that must start there. Only a long string runs over the end of a line, so no
// other token is ever cut by the end of a chunk.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "maybelog/error.hpp"

namespace maybelog::read {

class RdfScanner {
 public:
  /// Gives more whole lines, or nothing at the end. In that case the last ones must stay where they are.
  using Refill = std::function<std::string_view()>;

  /// Messages say that `file` is not `syntax`, and give `hint`.
  RdfScanner(std::string file, std::string_view syntax, std::string_view hint);

  /// `lines` is empty, or ends with a line end.
  void start(std::string_view lines, std::size_t first_line, Refill refill = {});

  /// Skips white space and comments, and gives the next byte, or 0 at the end.
  char peek();
  bool is_next(std::string_view spelling);
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  /// Accepts a word, such as `a` or `true`, unless it is the start of a name.
  bool accept_keyword(std::string_view keyword, bool in_any_case = false);

  // These start at the byte that `peek` gave, and undo the token's escapes.
  /// Without its brackets.
  std::string iri();
  /// Without its quotes.
  std::string string();
  /// After the `@`.
  std::string_view language();
  /// After the `_:`.
  std::string_view label();
  /// Without its colon. Nothing if no prefixed name starts here.
  std::optional<std::string_view> prefix();
  /// What follows a prefix.
  std::string local_name();

  struct Number {
    std::string_view spelling;
    bool is_integer;
  };
  std::optional<Number> number();

  std::size_t line() const { return line_; }
  /// Points at the next byte, or so many `back` from it.
  [[noreturn]] void fail(std::string_view cause, std::size_t back = 0) const;
  /// Says what stands here in place of `expected`.
  [[noreturn]] void fail_for_lack_of(std::string_view expected);

 private:
  std::string_view rest() const { return text_.substr(at_); }
  std::string_view take(std::size_t length);
  bool refill();
  Place place(std::size_t offset) const;
  [[noreturn]] void fail(const Place& place, std::string_view cause) const;
  char32_t escape();
  std::string long_string(std::string_view quotes);

  std::string file_;
  std::string_view syntax_;
  std::string_view hint_;
  Refill refill_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t first_line_ = 1;
  std::size_t line_ = 1;
};

}  // namespace maybelog::read
