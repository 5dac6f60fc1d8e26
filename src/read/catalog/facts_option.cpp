#include "read/catalog/facts_option.hpp"

#include <fmt/core.h>

#include "program/term.hpp"
#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_quote(char byte) {
  return byte == '\'' || byte == '"';
}

/// The first `mark` outside quotes and parentheses. A quote within a word, as in `driver's`, is a letter.
std::size_t find_outside(std::string_view text, std::string_view mark) {
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (depth == 0 && text.substr(at).starts_with(mark)) return at;
    if (text[at] == '(') ++depth;
    if (text[at] == ')' && depth > 0) --depth;
    const bool starts_word = at == 0 || std::string_view("(,: ").find(text[at - 1]) != nowhere;
    if (is_quote(text[at]) && starts_word) at = std::min(text.find(text[at], at + 1), text.size());
  }
  return nowhere;
}

[[noreturn]] void refuse(std::string_view option, std::string_view cause) {
  throw UsageError(
      printable(fmt::format("--facts {}: {}; write PATH, PRED=PATH, 'PRED(a,b)=PATH' or 'p::PRED(a,b)=PATH'",
                            in_quotes(option), cause)));
}

std::string name_in(std::string_view text, std::string_view option) {
  text = trimmed(text);
  if (text.empty()) refuse(option, "a name is missing");
  const bool is_quoted = text.size() >= 2 && is_quote(text.front()) && text.back() == text.front();
  return std::string(is_quoted ? text.substr(1, text.size() - 2) : text);
}

std::vector<std::string> names_in(std::string_view list, std::string_view option) {
  std::vector<std::string> names;
  while (true) {
    const std::size_t comma = find_outside(list, ",");
    names.push_back(name_in(list.substr(0, comma), option));
    if (names.size() > max_arity) refuse(option, "a predicate has at most 1000 arguments");
    if (comma == nowhere) return names;
    list.remove_prefix(comma + 1);
  }
}

}  // namespace

FactsOption parse_facts_option(std::string_view text) {
  const std::size_t equals = find_outside(text, "=");
  if (equals == nowhere) return {std::string(text)};
  FactsOption option{std::string(text.substr(equals + 1))};
  if (option.path.empty()) refuse(text, "the path is missing");

  std::string_view head = trimmed(text.substr(0, equals));
  std::optional<std::string> probability;
  if (const std::size_t colons = find_outside(head, "::"); colons != nowhere) {
    probability = name_in(head.substr(0, colons), text);
    head.remove_prefix(colons + 2);
  }
  const std::size_t opening = find_outside(head, "(");
  option.predicate = name_in(head.substr(0, opening), text);
  if (opening == nowhere && probability) refuse(text, "the arguments' columns must be named too");
  if (opening == nowhere) return option;
  if (!head.ends_with(')')) refuse(text, "the columns must end with a parenthesis");
  option.names = {names_in(head.substr(opening + 1, head.size() - opening - 2), text), probability};
  return option;
}

}  // namespace maybelog::read
