#include "read/rdf/scanner.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "program/spelling.hpp"
#include "read/rdf/term.hpp"
#include "read/tables/cell.hpp"
#include "read/text/row_stream.hpp"

namespace maybelog::read {
namespace {

/// Files that were joined with `cat` have one at the start of a line.
constexpr std::string_view stray_mark = "\uFEFF";

bool is_hex_digit(char byte) {
  return is_digit(byte) || ('a' <= (byte | ' ') && (byte | ' ') <= 'f');
}

/// The grammar's PN_CHARS_BASE.
bool starts_prefix(char32_t code) {
  constexpr std::array<std::pair<char32_t, char32_t>, 12> ranges{{{0xC0, 0xD6},
                                                                  {0xD8, 0xF6},
                                                                  {0xF8, 0x2FF},
                                                                  {0x370, 0x37D},
                                                                  {0x37F, 0x1FFF},
                                                                  {0x200C, 0x200D},
                                                                  {0x2070, 0x218F},
                                                                  {0x2C00, 0x2FEF},
                                                                  {0x3001, 0xD7FF},
                                                                  {0xF900, 0xFDCF},
                                                                  {0xFDF0, 0xFFFD},
                                                                  {0x10000, 0xEFFFF}}};
  if (code < 0x80) return is_ascii_letter(code);
  return std::ranges::any_of(ranges, [&](auto range) { return range.first <= code && code <= range.second; });
}

bool starts_label(char32_t code) {
  return starts_prefix(code) || code == '_' || ('0' <= code && code <= '9');
}

/// The grammar's PN_CHARS, and the dot.
bool continues_name(char32_t code) {
  return starts_label(code) || code == '-' || code == '.' || code == 0xB7 ||
         (0x300 <= code && code <= 0x36F) || code == 0x203F || code == 0x2040;
}

/// The length of the character that starts `text` if it passes `test`, or else 0.
std::size_t length_if(std::string_view text, bool (*test)(char32_t)) {
  const Character character =
      (text[0] & 0x80) == 0 ? Character{static_cast<char32_t>(text[0])} : first_character(text);
  return test(character.code) ? character.length : 0;
}

/// Of a prefix or a label. Dots at its end are not part of it.
std::size_t name_length(std::string_view text, bool (*starts)(char32_t)) {
  std::size_t length = text.empty() ? 0 : length_if(text, starts);
  for (std::size_t step = length; step > 0; length += step)
    step = length_if(text.substr(length), continues_name);
  while (length > 0 && text[length - 1] == '.') --length;
  return length;
}

constexpr auto is_plain_in_iri = [] {
  std::array<bool, 256> table{};
  std::fill(table.begin() + ' ' + 1, table.end(), true);
  for (const unsigned char byte : std::string_view("<>\"{}|^`\\")) table[byte] = false;
  return table;
}();

}  // namespace

RdfScanner::RdfScanner(std::string file, std::string_view syntax, std::string_view hint)
    : file_(std::move(file)), syntax_(syntax), hint_(hint) {}

void RdfScanner::start(std::string_view lines, std::size_t first_line, Refill refill) {
  text_ = lines;
  at_ = 0;
  first_line_ = line_ = first_line;
  refill_ = std::move(refill);
}

bool RdfScanner::refill() {
  const std::string_view lines = refill_ ? refill_() : std::string_view();
  if (lines.empty()) return false;
  text_ = lines;
  at_ = 0;
  first_line_ = line_;
  return true;
}

char RdfScanner::peek() {
  while (at_ < text_.size() || refill()) {
    const char byte = text_[at_];
    if (byte == ' ' || byte == '\t' || byte == '\n') {
      line_ += byte == '\n' ? 1 : 0;
      ++at_;
    } else if (byte == '#') {
      at_ = text_.find('\n', at_);
    } else if (byte == stray_mark[0] && rest().starts_with(stray_mark)) {
      at_ += stray_mark.size();
    } else {
      return byte;
    }
  }
  return 0;
}

std::string_view RdfScanner::take(std::size_t length) {
  return text_.substr(std::exchange(at_, at_ + length), length);
}

bool RdfScanner::is_next(std::string_view spelling) {
  return peek() == spelling[0] && rest().starts_with(spelling);
}

bool RdfScanner::accept(std::string_view spelling) {
  return is_next(spelling) && !take(spelling.size()).empty();
}

void RdfScanner::expect(std::string_view spelling) {
  if (!accept(spelling)) fail_for_lack_of(fmt::format("`{}`", spelling));
}

bool RdfScanner::accept_keyword(std::string_view keyword, bool in_any_case) {
  if ((peek() | ' ') != keyword[0]) return false;
  const std::string_view word = rest().substr(0, name_length(rest(), starts_prefix));
  if (rest()[word.size()] == ':' || (in_any_case ? lower_case(word) != keyword : word != keyword))
    return false;
  at_ += word.size();
  return true;
}

char32_t RdfScanner::escape() {
  std::string_view text = rest();
  const std::optional<char32_t> code = take_escape(text);
  if (!code) {
    fail(text[1] == 'u' || text[1] == 'U'
             ? "this escape names no character: it is cut short, or a lone surrogate"
             : "unknown escape");
  }
  at_ = text_.size() - text.size();
  return *code;
}

std::string RdfScanner::iri() {
  if (rest().starts_with("<<")) fail("the quoted triples of RDF-star are not supported");
  std::string iri;
  for (++at_;;) {
    std::size_t length = 0;
    while (is_plain_in_iri[static_cast<unsigned char>(text_[at_ + length])]) ++length;
    iri += take(length);
    if (text_[at_] == '>') return ++at_, iri;
    if (text_[at_] == '\n') fail("this IRI is not closed on its line");
    const std::size_t start = at_;
    const char32_t code = rest().starts_with("\\u") || rest().starts_with("\\U") ? escape() : 0;
    if (code == 0 || code == ' ' || code == '<' || code == '>')
      fail("an IRI cannot hold this character; write it as in %20", at_ - start);
    append_character(iri, code);
  }
}

std::string RdfScanner::string() {
  const char quote = text_[at_];
  if (const std::string quotes(3, quote); rest().starts_with(quotes)) return long_string(quotes);
  const std::size_t opening = at_++;
  std::string text;
  while (true) {
    const auto is_stop = [&](char byte) { return byte == quote || byte == '\\' || byte == '\n'; };
    text += take(std::find_if(text_.begin() + at_, text_.end(), is_stop) - text_.begin() - at_);
    if (text_[at_] == quote) return ++at_, text;
    if (text_[at_] == '\n') fail("this quote is not closed on its line", at_ - opening);
    append_character(text, escape());
  }
}

std::string RdfScanner::long_string(std::string_view quotes) {
  const std::size_t opening = at_;
  std::optional<Place> opening_place;  // It is found only if its chunk is about to go.
  std::string text;
  for (at_ += quotes.size(); !rest().starts_with(quotes);) {
    if (at_ == text_.size()) {
      if (!opening_place) opening_place = place(opening);
      if (text.size() > max_symbol_bytes) fail(*opening_place, "this string is longer than 16 MB");
      if (!refill()) fail(*opening_place, "these quotes are never closed");
    } else if (text_[at_] == '\\') {
      append_character(text, escape());
    } else {
      line_ += text_[at_] == '\n' ? 1 : 0;
      text += text_[at_++];
    }
  }
  at_ += quotes.size();
  return text;
}

std::string_view RdfScanner::language() {
  const std::string_view text = rest();
  const auto is_in_subtag = [&](std::size_t at) { return is_ascii_letter(text[at]) || is_digit(text[at]); };
  std::size_t length = 0;
  while (is_ascii_letter(text[length])) ++length;
  if (length == 0) fail("expected a language, as in \"chat\"@fr");
  while (text[length] == '-' && is_in_subtag(length + 1)) {
    for (++length; is_in_subtag(length);) ++length;
  }
  return take(length);
}

std::string_view RdfScanner::label() {
  const std::size_t length = name_length(rest(), starts_label);
  if (length == 0) fail("expected the label of a blank node");
  return take(length);
}

std::optional<std::string_view> RdfScanner::prefix() {
  const std::size_t length = name_length(rest(), starts_prefix);
  if (!rest().substr(length).starts_with(':')) return std::nullopt;
  return take(length + 1).substr(0, length);
}

std::string RdfScanner::local_name() {
  constexpr std::string_view escapable = "_~.-!$&'()*+,;=/?#@%";
  std::string name;
  std::size_t final_dots = 0;
  while (true) {
    const std::string_view text = rest();
    std::size_t length = text[0] == ':' ? 1 : length_if(text, name.empty() ? starts_label : continues_name);
    if (text[0] == '%') {
      if (!is_hex_digit(text[1]) || !is_hex_digit(text[2])) fail("two hexadecimal digits must follow this %");
      length = 3;
    } else if (text[0] == '\\') {
      if (escapable.find(text[1]) == std::string_view::npos) fail("unknown escape");
      ++at_;
      length = 1;
    }
    if (length == 0) break;
    final_dots = text[0] == '.' ? final_dots + 1 : 0;
    name += take(length);
  }
  at_ -= final_dots;
  name.resize(name.size() - final_dots);
  return name;
}

// The dot of `42.` ends the statement: a number has one only if digits or an exponent follow.
std::optional<RdfScanner::Number> RdfScanner::number() {
  const std::string_view text = rest();
  const auto after_sign = [&](std::size_t at) { return text[at] == '+' || text[at] == '-' ? at + 1 : at; };
  const auto after_digits = [&](std::size_t at) {
    while (is_digit(text[at])) ++at;
    return at;
  };
  const auto after_exponent = [&](std::size_t at) {
    return (text[at] | ' ') == 'e' && is_digit(text[after_sign(at + 1)]) ? after_digits(after_sign(at + 1))
                                                                         : at;
  };
  if (text.empty()) return std::nullopt;
  const std::size_t start = after_sign(0);
  const std::size_t whole = after_digits(start);
  const bool has_dot = text[whole] == '.' && (is_digit(text[whole + 1]) ||
                                              (whole > start && after_exponent(whole + 1) > whole + 1));
  if (whole == start && !has_dot) return std::nullopt;
  const std::size_t length = after_exponent(has_dot ? after_digits(whole + 1) : whole);
  return Number{take(length), length == whole};
}

Place RdfScanner::place(std::size_t offset) const {
  return place_in(file_, text_, first_line_, std::min(offset, text_.size() - 1));
}

void RdfScanner::fail(const Place& place, std::string_view cause) const {
  throw InputError(place, fmt::format("this is not {}: {}", syntax_, cause), std::string(hint_));
}

void RdfScanner::fail(std::string_view cause, std::size_t back) const {
  fail(place(at_ - back), cause);
}

void RdfScanner::fail_for_lack_of(std::string_view expected) {
  const bool is_at_end = peek() == 0;
  fail(fmt::format("expected {}, but found {}", expected,
                   is_at_end ? "nothing more" : in_quotes(rest().substr(0, rest().find_first_of(" \t\n")))));
}

}  // namespace maybelog::read
