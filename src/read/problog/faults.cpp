#include "read/problog/faults.hpp"

#include <fmt/core.h>

#include "program/spelling.hpp"
#include "program/term.hpp"

namespace maybelog::read {
namespace {

using Kind = Token::Kind;

/// Enough of a token to recognise it by.
constexpr std::size_t shown_bytes = 40;

/// What other languages write, and what to write here.
struct Borrowing {
  std::string_view spelling;
  std::string_view hint;
};

constexpr std::string_view for_conjunction = "goals that must all hold are joined by a comma";
constexpr std::string_view for_disjunction = "alternatives are joined by `;`";
constexpr std::string_view for_rule = "a rule is written `head :- body.`";
constexpr std::string_view for_inequality = "write `\\=` for terms that differ, or `=\\=` for numbers";
constexpr std::string_view for_negation = "negation is written `\\+ goal`";
constexpr std::string_view for_comment = "a comment starts with `%`";

constexpr Borrowing borrowings[] = {
    {"<=", "write `=<` to compare, or `:-` between a head and its body"},
    {"=>", "write `>=` to compare; a rule is written `head :- body.`"},
    {"!=", for_inequality},
    {"<>", for_inequality},
    {"/=", for_inequality},
    {"=/=", for_inequality},
    {"&", for_conjunction},
    {"&&", for_conjunction},
    {"and", for_conjunction},
    {"or", for_disjunction},
    {"|", "alternatives are joined by `;`, and a condition is stated as `evidence(atom).`"},
    {"if", for_rule},
    {":=", for_rule},
    {"~", for_negation},
    {"!", for_negation},
    {"#", for_comment},
    {"//", for_comment},
    {"--", for_comment},
};

std::string hint_for_borrowing(const Token& token) {
  for (const Borrowing& borrowing : borrowings) {
    if (token.is(borrowing.spelling)) return std::string(borrowing.hint);
  }
  return {};
}

std::string describe(const Source& source, const Token& token) {
  if (token.kind == Kind::end_of_text) return "the end of the text";
  const std::string_view spelling =
      std::string_view(source.text()).substr(token.begin, token.end - token.begin);
  std::size_t length = 0;
  while (length < std::min(spelling.size(), shown_bytes))
    length += first_character(spelling.substr(length)).length;
  return fmt::format("`{}{}`", spelling.substr(0, length), length < spelling.size() ? "..." : "");
}

bool is_made_of_signs(const Token& token) {
  return token.kind == Kind::name && word_length(token.text) == 0;
}

bool starts_later_line(const Source& source, const Token& previous, const Token& found) {
  return found.kind == Kind::end_of_text || source.line_at(found.begin) > source.line_at(previous.end);
}

[[noreturn]] void fail_unclosed(const Source& source, const Token& open, const Token& found) {
  const char closer = open.is("(") ? ')' : ']';
  if (found.kind == Kind::close) {
    fail({&source, found.begin}, fmt::format("expected `{}`, but found `{}`", closer, found.text),
         fmt::format("the `{}` on line {} is still open", open.text, source.line_at(open.begin)));
  }
  fail({&source, open.begin}, fmt::format("this `{}` is never closed", open.text),
       fmt::format("add the missing `{}`", closer));
}

/// For two terms with nothing to join them.
std::string hint_for_gap(const Token& previous, const Token& found, bool is_in_brackets) {
  if (previous.is_number() && previous.end == found.begin && !found.is("(")) {
    return "text that starts with a digit needs quotes";
  }
  if (previous.is_number() && !is_in_brackets) return "a probability is joined to its atom by `::`";
  if (previous.kind == Kind::name && found.is("(")) return "remove the space between the name and its `(`";
  return is_in_brackets ? "separate arguments by commas, and put quotes around text that holds spaces"
                        : "separate goals by commas, and end each clause with a dot";
}

}  // namespace

void fail_missing_term(const Source& source, const Token& previous, const Token& found) {
  std::string hint;
  if (previous.is("(") && found.is(")"))
    hint = "a predicate with no arguments is written without parentheses";
  if (previous.is(",")) hint = "remove the comma before it, or add what is missing";
  if (previous.is(":-") || previous.is("<-")) hint = "give the rule a body, or write a fact as `head.`";
  fail({&source, found.kind == Kind::end_of_text ? previous.end : found.begin},
       "expected a term, but found " + describe(source, found), hint);
}

void fail_after_term(const Source& source, const Token& previous, const Token& found, const Token* open) {
  const Location here{&source, found.begin};
  if (found.is("-->")) fail(here, "grammar rules (DCG, `-->`) are not supported", "write the rule with `:-`");
  if (previous.is_number() && source.text()[previous.end] == '%' && found.begin > previous.end &&
      source.text().find("::", previous.end) < source.text().find('\n', previous.end)) {
    fail({&source, previous.end}, "`%` starts a comment", "write a probability as a fraction: 0.5 for 50%");
  }
  if (open != nullptr && (found.kind == Kind::close || found.is(".") || found.kind == Kind::end_of_text)) {
    fail_unclosed(source, *open, found);
  }
  if (found.kind == Kind::close) {
    fail(here, fmt::format("this `{}` closes nothing", found.text),
         "remove it, or add the bracket that it closes");
  }
  if (is_made_of_signs(previous) && !previous.is("!") && !starts_later_line(source, previous, found)) {
    fail({&source, previous.begin}, "unexpected " + describe(source, previous), hint_for_borrowing(previous));
  }
  if (starts_later_line(source, previous, found)) {
    fail({&source, previous.end},
         open != nullptr ? "a comma or a closing bracket is missing" : "a dot is missing",
         open != nullptr
             ? fmt::format("the `{}` on line {} is still open", open->text, source.line_at(open->begin))
             : "end the clause with a dot, or add a comma if it goes on");
  }
  std::string hint = hint_for_borrowing(found);
  if (is_made_of_signs(found)) fail(here, "unknown operator " + describe(source, found), hint);
  if (hint.empty()) hint = hint_for_borrowing(previous);
  if (hint.empty()) hint = hint_for_gap(previous, found, open != nullptr);
  fail(here, fmt::format("unexpected {} after {}", describe(source, found), describe(source, previous)),
       hint);
}

void fail_clash(Location location, const Operator& first, const Operator& second) {
  std::string hint = "add parentheses";
  if (second.infix == comparison_priority) hint = "compare two things at a time: `A < B, B < C`";
  if (second.infix == clause_priority) hint = "does the clause before this one end with a dot?";
  if (second.name == "<-" && first.name == ":-") hint += " To compare with a negation, write `X < -Y`";
  fail(location, fmt::format("`{}` cannot follow `{}`", second.name, first.name), hint);
}

void fail_variable_as_name(const Source& source, const Token& variable) {
  const std::string name = describe(source, variable);
  fail({&source, variable.begin}, fmt::format("{} is a variable, so it cannot take arguments", name),
       fmt::format("start the name with a small letter, or put it in quotes: '{}'(...)",
                   name.substr(1, name.size() - 2)));
}

void fail_arity(Location location, std::size_t arity) {
  fail(location, fmt::format("this term has {} arguments, and the limit is {}", arity, max_arity),
       "put them in a list");
}

void fail_nesting(Location location) {
  fail(location, fmt::format("this term is nested more than {} deep", max_nesting),
       "split it; each operator counts as a level, as does each element of a list before its last variable");
}

}  // namespace maybelog::read
