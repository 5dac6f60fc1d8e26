// ProbLog's text as tokens.
#pragma once

#include <cstdint>
#include <string_view>

#include "base/source.hpp"
#include "base/symbols.hpp"
#include "program/operators.hpp"

namespace maybelog::read {

struct Token {
  enum class Kind : std::uint8_t {
    name,    ///< A word, a run of signs, a comma or a semicolon: any of them may be an operator
    quoted,  ///< Text in quotes, or an IRI: never an operator
    variable,
    integer,
    real,
    open,   ///< `(` or `[`
    close,  ///< `)` or `]`
    bar,
    dot,
    end_of_text,
  };

  bool is(std::string_view spelling) const { return kind != Kind::quoted && text == spelling; }
  bool is_number() const { return kind == Kind::integer || kind == Kind::real; }
  bool is_infix() const { return op != nullptr && op->infix > 0; }
  bool is_prefix() const { return op != nullptr && op->prefix > 0; }

  Kind kind = Kind::end_of_text;
  std::string_view text;  ///< Without quotes and escapes. It lasts as long as the source and the symbols.
  std::size_t begin = 0;
  std::size_t end = 0;
  const Operator* op = nullptr;
  std::uint64_t integer = 0;  ///< A sign is a token of its own
  double real = 0;
};

class Lexer {
 public:
  Lexer(const Source& source, Symbols& symbols, Notes& notes);

  void next(Token& token);
  /// Requires the offset after a final dot.
  void skip_to(std::size_t offset) {
    at_ = offset;
    follows_operand_ = false;
  }

 private:
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  std::string_view rest() const { return text_.substr(at_); }
  Location location(std::size_t offset) const { return {&source_, offset}; }
  Token take(Token::Kind kind, std::size_t length);

  void skip_layout();
  Token scan();
  Token scan_dot();
  Token scan_signs();
  Token scan_word();
  Token scan_number();
  Token scan_integer(std::size_t prefix_length, std::size_t length, int base);
  Token scan_real(std::size_t length);
  Token scan_quoted();
  void scan_escape(std::string& out);
  char32_t scan_character_code(std::size_t escape, int base, std::size_t max_digits);

  const Source& source_;
  std::string_view text_;
  Symbols& symbols_;
  Notes& notes_;
  std::size_t at_ = 0;
  bool follows_operand_ = false;  // Then `<` is a comparison and starts no IRI
  bool has_warned_of_zeros_ = false;
};

[[noreturn]] void fail_large_integer(Location location);

}  // namespace maybelog::read
