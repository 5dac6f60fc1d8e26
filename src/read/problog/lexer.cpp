#include "read/problog/lexer.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include <fmt/core.h>

#include "program/spelling.hpp"

namespace maybelog::read {
namespace {

using Kind = Token::Kind;

/// Longer than any operator followed by a few prefix operators.
constexpr std::size_t max_signs = 16;

/// The length of the white space that starts `text`, counting the kinds that come along with text
/// copied from a web page.
std::size_t space_length(std::string_view text) {
  if (text.empty()) return 0;
  if (static_cast<signed char>(text[0]) >= 0) return text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r');
  const Character character = first_character(text);
  const char32_t code = character.code;
  const bool is_space = code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F ||
                        code == 0x3000 || code == 0xFEFF;
  return is_space ? character.length : 0;
}

std::size_t digits_end(std::string_view text, std::size_t at) {
  while (at < text.size() && is_digit(text[at])) ++at;
  return at;
}

bool are_prefix_operators(std::string_view signs) {
  return signs.find_first_not_of("\\+-") == std::string_view::npos;
}

/// Whether `text` starts like `<http://`, as no comparison does.
bool starts_web_iri(std::string_view text) {
  return text.substr(1 + word_length(text.substr(1))).starts_with("://");
}

[[noreturn]] void fail_character(Location location, std::string_view text) {
  const Character character = first_character(text);
  const std::u32string_view curly_quotes = U"\u2018\u2019\u201A\u201C\u201D\u201E\u00AB\u00BB\u00B4`";
  const std::u32string_view dashes = U"\u2010\u2011\u2012\u2013\u2014\u2212";
  std::string hint = "put quotes around text that holds it";
  if (curly_quotes.find(character.code) != std::u32string_view::npos) {
    hint = "use straight quotes, ' or \"; word processors replace them with curly ones";
  } else if (dashes.find(character.code) != std::u32string_view::npos) {
    hint = "use a plain -; word processors replace it with a dash";
  } else if (text[0] == '{' || text[0] == '}') {
    hint = "terms in braces are not supported; a list is written [a,b]";
  }
  const std::string code = fmt::format(" (U+{:04X})", static_cast<std::uint32_t>(character.code));
  fail(location,
       fmt::format("unexpected character `{}`{}", text.substr(0, character.length),
                   character.length > 1 ? code : ""),
       hint);
}

}  // namespace

void fail_large_integer(Location location) {
  fail(location, "this integer does not fit in 64 bits",
       "put it in quotes to use it as text, or add .0 for an approximate number");
}

Lexer::Lexer(const Source& source, Symbols& symbols, Notes& notes)
    : source_(source), text_(source.text()), symbols_(symbols), notes_(notes) {
  if (text_.starts_with("#!")) at_ = std::min(text_.find('\n'), text_.size());
}

void Lexer::next(Token& token) {
  skip_layout();
  new (&token) Token(scan());  // In place: a copy would stall on the fields that were just stored.
  if (token.text.size() > max_symbol_bytes) fail(location(token.begin), "this constant is longer than 16 MB");
  if (token.kind == Kind::name) token.op = find_operator(token.text);
  follows_operand_ =
      token.op == nullptr && token.kind != Kind::open && token.kind != Kind::bar && token.kind != Kind::dot;
}

Token Lexer::take(Kind kind, std::size_t length) {
  const std::size_t begin = std::exchange(at_, at_ + length);
  return {kind, text_.substr(begin, length), begin, at_};
}

void Lexer::skip_layout() {
  while (true) {
    if (const std::size_t length = space_length(rest())) {
      at_ += length;
    } else if (peek() == '%') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (peek() == '/' && peek(1) == '*') {
      const std::size_t end = text_.find("*/", at_ + 2);
      if (end == std::string_view::npos)
        fail(location(at_), "this comment is never closed", "end it with */");
      at_ = end + 2;
    } else {
      return;
    }
  }
}

Token Lexer::scan() {
  if (at_ == text_.size()) return take(Kind::end_of_text, 0);
  switch (peek()) {
    case '(':
    case '[': return take(Kind::open, 1);
    case ')':
    case ']': return take(Kind::close, 1);
    case '|': return take(Kind::bar, 1);
    case ',':
    case ';': return take(Kind::name, 1);
    case '!': return take(Kind::name, peek(1) == '=' ? 2 : 1);
    case '.': return scan_dot();
    case '\'':
    case '"': return scan_quoted();
    default: break;
  }
  if (is_digit(peek())) return scan_number();
  return is_sign(peek()) ? scan_signs() : scan_word();
}

Token Lexer::scan_dot() {
  if (is_digit(peek(1)) && !follows_operand_) return scan_number();
  const std::string_view after = rest().substr(1);
  if (after.empty() || space_length(after) > 0 || after.starts_with('%') || after.starts_with("/*")) {
    return take(Kind::dot, 1);
  }
  fail(location(at_), "unexpected `.`",
       "a dot that ends a clause is followed by a space or a new line; text that holds a dot needs quotes");
}

// Unlike Prolog, ProbLog needs no space between an operator and a prefix operator: `0.5::\+a`, `X=-1`.
Token Lexer::scan_signs() {
  if (const std::size_t length = follows_operand_ ? 0 : iri_length(rest())) return take(Kind::quoted, length);
  if (rest().starts_with("=..")) return take(Kind::name, 3);
  if (rest().starts_with("?::")) return take(Kind::name, 1);
  if (rest().starts_with("<-") && is_digit(peek(2))) return take(Kind::name, 1);  // `X<-1`
  const auto starts_iri = [&](std::size_t ahead) {
    const std::string_view text = rest().substr(ahead);
    return iri_length(text) > 0 &&
           (find_operator(rest().substr(0, ahead + 1)) == nullptr || starts_web_iri(text));
  };
  std::size_t run = 1;
  while (run < max_signs && is_sign(peek(run)) && !rest().substr(run).starts_with("/*") && !starts_iri(run))
    ++run;
  const std::string_view signs = rest().substr(0, run);
  for (std::size_t length = run; length > 0 && are_prefix_operators(signs.substr(length)); --length) {
    if (find_operator(signs.substr(0, length)) != nullptr) return take(Kind::name, length);
  }
  return take(Kind::name, run);
}

Token Lexer::scan_word() {
  const std::size_t length = word_length(rest());
  if (length == 0) fail_character(location(at_), rest());
  return take(is_variable_name(rest()) ? Kind::variable : Kind::name, length);
}

Token Lexer::scan_number() {
  if (const int base = peek() != '0'    ? 0
                       : peek(1) == 'x' ? 16
                       : peek(1) == 'o' ? 8
                       : peek(1) == 'b' ? 2
                                        : 0) {
    return scan_integer(2, word_length(rest()), base);
  }
  const std::size_t whole = digits_end(rest(), 0);
  std::size_t length = whole;
  if (peek(length) == '.' && is_digit(peek(length + 1))) length = digits_end(rest(), length + 1);
  if (peek(length) == 'e' || peek(length) == 'E') {
    const std::size_t digits = length + (peek(length + 1) == '+' || peek(length + 1) == '-' ? 2 : 1);
    if (is_digit(peek(digits))) length = digits_end(rest(), digits);
  }
  if (length > whole) return scan_real(length);
  if (length > 1 && peek() == '0' && !std::exchange(has_warned_of_zeros_, true)) {
    notes_.warn(location(at_).place(), "this is a number, so its leading zeros are dropped",
                "in a table such a cell is text; put quotes around it here to match that cell");
  }
  return scan_integer(0, length, 10);
}

Token Lexer::scan_integer(std::size_t prefix_length, std::size_t length, int base) {
  Token token = take(Kind::integer, length);
  const std::string_view digits = token.text.substr(prefix_length);
  const auto result = std::from_chars(digits.data(), digits.data() + digits.size(), token.integer, base);
  if (result.ec == std::errc::result_out_of_range) fail_large_integer(location(token.begin));
  if (result.ec != std::errc{} || result.ptr != digits.data() + digits.size()) {
    fail(location(token.begin), fmt::format("this is not a number in base {}", base),
         "text that starts with a digit needs quotes");
  }
  return token;
}

Token Lexer::scan_real(std::size_t length) {
  Token token = take(Kind::real, length);
  if (std::from_chars(token.text.data(), token.text.data() + length, token.real).ec != std::errc{}) {
    fail(location(token.begin), "this number is beyond the range of floating point",
         "a magnitude must lie between about 5e-324 and 1e308");
  }
  return token;
}

Token Lexer::scan_quoted() {
  const std::size_t begin = at_++;
  const char quote = text_[begin];
  std::string unescaped;  // Of the text before `plain`
  std::size_t plain = at_;
  while (peek() != quote || peek(1) == quote) {
    if (at_ == text_.size() || peek() == '\n') {
      fail(location(begin), "this quote is not closed on its line",
           fmt::format("end the text with {0}; a quote within it is written \\{0}", quote));
    }
    if (peek() != quote && peek() != '\\') {
      ++at_;
      continue;
    }
    unescaped += text_.substr(plain, at_ - plain);
    scan_escape(unescaped);
    plain = at_;
  }
  std::string_view text = text_.substr(plain, at_++ - plain);
  if (plain > begin + 1) {
    unescaped += text;
    if (unescaped.size() > max_symbol_bytes) fail(location(begin), "this constant is longer than 16 MB");
    text = symbols_.text_of(symbols_.text(unescaped));
  }
  return {Kind::quoted, text, begin, at_};
}

/// Reads a doubled quote, or a backslash and what it governs.
void Lexer::scan_escape(std::string& out) {
  constexpr std::string_view letters = "\\'\"`abefnrstv";
  constexpr std::string_view meanings = "\\'\"`\a\b\x1b\f\n\r \t\v";
  const std::size_t escape = at_;
  const char letter = peek(1);
  at_ += is_digit(letter) ? 1 : 2;
  if (const std::size_t index = letters.find(letter); index != std::string_view::npos) {
    out += meanings[index];
  } else if (letter == 'u' || letter == 'U') {
    append_character(out, scan_character_code(escape, 16, letter == 'u' ? 4 : 8));
  } else if (letter == 'x' || is_digit(letter)) {
    append_character(out, scan_character_code(escape, letter == 'x' ? 16 : 8, 8));
    if (peek() == '\\') ++at_;
  } else if (letter != '\n' && letter != 'c') {  // These two stand for no character.
    fail(location(escape), "unknown escape in quoted text", "a backslash is written \\\\");
  }
}

char32_t Lexer::scan_character_code(std::size_t escape, int base, std::size_t max_digits) {
  const std::string_view digits = rest().substr(0, max_digits);
  std::uint32_t code = 0;
  const auto result = std::from_chars(digits.data(), digits.data() + digits.size(), code, base);
  if (result.ec != std::errc{} || !is_character(code)) {
    fail(location(escape), "this escape names no character", "a backslash is written \\\\");
  }
  at_ += result.ptr - digits.data();
  return code;
}

}  // namespace maybelog::read
