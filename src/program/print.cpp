#include "program/print.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "program/operators.hpp"
#include "program/spelling.hpp"

namespace maybelog {
namespace {

constexpr int argument_priority = comma_priority - 1;

void print_escaped(std::string& out, char32_t code) {
  switch (code) {
    case '\'': out += "\\'"; break;
    case '\\': out += "\\\\"; break;
    case '\n': out += "\\n"; break;
    case '\r': out += "\\r"; break;
    case '\t': out += "\\t"; break;
    default: out += fmt::format("\\x{:x}\\", static_cast<std::uint32_t>(code));
  }
}

void print_quoted(std::string& out, std::string_view text) {
  out += '\'';
  if (is_plain(text, '\'')) out += std::exchange(text, {});
  while (!text.empty()) {
    const Character character = first_character(text);
    const char32_t code = character.code;
    if (character.is_valid && !is_control(code) && code != '\'' && code != '\\') {
      out += text.substr(0, character.length);
    } else {
      print_escaped(out, code);
    }
    text.remove_prefix(character.length);
  }
  out += '\'';
}

bool needs_quotes(std::string_view text) {
  if (text.empty()) return true;
  if (text[0] == '<') return iri_length(text) != text.size();
  return is_digit(text[0]) || is_variable_name(text) ||
         !(is_ascii_word(text) || word_length(text) == text.size());
}

void print_name(std::string& out, std::string_view text) {
  if (needs_quotes(text)) return print_quoted(out, text);
  out += text;
}

void print_integer(std::string& out, std::int64_t value) {
  std::array<char, 20> digits;
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
}

/// The fewest digits that read back as `value`, and never as an integer.
void print_real(std::string& out, double value) {
  const bool is_moderate = value == 0 || (std::abs(value) >= 1e-4 && std::abs(value) < 1e16);
  const auto format = is_moderate ? std::chars_format::fixed : std::chars_format::scientific;
  std::array<char, 32> digits;
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value, format).ptr);
  if (is_moderate && value == std::trunc(value)) out += ".0";
}

/// Prints nested terms from a stack of what is still to come, since symbols nest without limit.
class Printer {
 public:
  /// A written term, or an interned one where `term` is null.
  struct Part {
    const Term* term = nullptr;
    SymbolId symbol{};

    static Part of(const Term& term) { return {term.is_constant() ? nullptr : &term, term.symbol}; }
    bool is_variable() const { return term != nullptr && term->is_variable(); }
  };

  Printer(std::string& out, std::span<const std::string> variable_names, const Symbols& symbols)
      : out_(out), variable_names_(variable_names), symbols_(symbols) {}

  void print(Part whole) {
    push(whole);
    while (!tasks_.empty()) {
      const PrintTask task = tasks_.back();
      tasks_.pop_back();
      const std::size_t start = out_.size();
      take(task);
      // Two signs in a row would read as one operator.
      const bool joins = start > 0 && start < out_.size() && is_sign(out_[start - 1]) && is_sign(out_[start]);
      if (joins && task.action == Action::operand) out_.insert(start, 1, ' ');
    }
  }

 private:
  enum class Action : std::uint8_t { punctuation, argument, operand, list_rest };
  struct PrintTask {
    Action action;
    Part part;
    int priority_limit = argument_priority;
    std::string_view punctuation;
  };

  void push(std::string_view punctuation) { tasks_.push_back({Action::punctuation, {}, 0, punctuation}); }
  void push(Part part) { tasks_.push_back({Action::argument, part}); }
  void push_operand(Part part, int limit) { tasks_.push_back({Action::operand, part, limit}); }

  bool has_kind(Part part, SymbolKind kind) const {
    return part.term == nullptr && symbols_.kind(part.symbol) == kind;
  }
  bool is_number(Part part) const {
    return has_kind(part, SymbolKind::integer) || has_kind(part, SymbolKind::real);
  }
  bool is_negative(Part part) const {
    if (has_kind(part, SymbolKind::integer)) return symbols_.integer_of(part.symbol) < 0;
    return has_kind(part, SymbolKind::real) && symbols_.real_of(part.symbol) < 0;
  }
  std::size_t arity(Part part) const {
    if (part.term != nullptr) return part.term->arguments.size();
    return has_kind(part, SymbolKind::compound) ? symbols_.arguments_of(part.symbol).size() : 0;
  }
  SymbolId functor(Part part) const {
    return part.term != nullptr ? part.symbol : symbols_.functor_of(part.symbol);
  }
  Part argument(Part part, std::size_t index) const {
    if (part.term != nullptr) return Part::of(part.term->arguments[index]);
    return {nullptr, symbols_.arguments_of(part.symbol)[index]};
  }
  bool is_list_cell(Part part) const { return arity(part) == 2 && functor(part) == symbols_.list_functor(); }

  /// The operator with which `part` is printed, if any.
  const Operator* operator_of(Part part) const {
    const std::size_t count = arity(part);
    const Operator* found = count > 0 ? find_operator(symbols_.text_of(functor(part))) : nullptr;
    if (found == nullptr) return nullptr;
    const bool is_prefix = count == 1 && found->prefix > 0 && is_sign(found->name[0]);
    return is_prefix || (count == 2 && found->infix > 0) ? found : nullptr;
  }

  void take(const PrintTask& task) {
    const Part part = task.part;
    if (task.action == Action::punctuation) {
      out_ += task.punctuation;
    } else if (task.action == Action::list_rest) {
      continue_list(part);
    } else if (arity(part) == 0) {
      print_leaf(task);
    } else if (symbols_.text_of(functor(part)) == variable_functor) {
      out_ += '_';
    } else if (is_list_cell(part)) {
      start_element('[', part);
    } else if (const Operator* found = operator_of(part)) {
      if (arity(part) == 1) return start_prefix(*found, argument(part, 0), task.priority_limit);
      start_infix(*found, part, task.priority_limit);
    } else {
      start_compound(part);
    }
  }

  void print_leaf(const PrintTask& task) {
    const Part part = task.part;
    if (part.is_variable()) {
      const std::size_t index = index_of(part.term->variable);
      out_ += index < variable_names_.size() ? variable_names_[index] : fmt::format("_{}", index);
    } else if (task.action == Action::operand && has_kind(part, SymbolKind::text) &&
               find_operator(symbols_.text_of(part.symbol)) != nullptr) {
      print_quoted(out_, symbols_.text_of(part.symbol));
    } else {
      if (is_negative(part)) enclose_if(power_priority > task.priority_limit);
      print_symbol(out_, part.symbol, symbols_);
    }
  }

  void enclose_if(bool is_needed) {
    if (!is_needed) return;
    out_ += '(';
    push(")");
  }

  void start_element(char separator, Part cell) {
    out_ += separator;
    tasks_.push_back({Action::list_rest, argument(cell, 1)});
    push(argument(cell, 0));
  }

  void continue_list(Part rest) {
    if (is_list_cell(rest)) return start_element(',', rest);
    push("]");
    if (rest.term == nullptr && rest.symbol == symbols_.empty_list()) return;
    out_ += '|';
    push(rest);
  }

  void start_prefix(const Operator& prefix, Part operand, int priority_limit) {
    const bool is_bare = !is_number(operand) && operator_of(operand) == nullptr;  // `-1` would be a number
    const bool reads_as_operator = is_bare || prefix.name == "\\+";
    enclose_if(reads_as_operator && prefix.prefix > priority_limit);
    out_ += prefix.name;
    enclose_if(!is_bare);
    push_operand(operand, argument_priority);
  }

  void start_infix(const Operator& infix, Part part, int priority_limit) {
    const bool is_spaced =
        infix.name != "," && (infix.infix >= comparison_priority || !is_sign(infix.name[0]));
    enclose_if(infix.infix > priority_limit);
    push_operand(argument(part, 1), infix.right_limit());
    if (is_spaced) push(" ");
    push(infix.name);
    if (is_spaced) push(" ");
    push_operand(argument(part, 0), infix.left_limit());
  }

  void start_compound(Part part) {
    print_name(out_, symbols_.text_of(functor(part)));
    push(")");
    for (std::size_t index = arity(part); index-- > 0;) {
      push(argument(part, index));
      push(index == 0 ? "(" : ",");
    }
  }

  std::string& out_;
  std::span<const std::string> variable_names_;
  const Symbols& symbols_;
  std::vector<PrintTask> tasks_;
};

}  // namespace

void print_symbol(std::string& out, SymbolId symbol, const Symbols& symbols) {
  switch (symbols.kind(symbol)) {
    case SymbolKind::integer: return print_integer(out, symbols.integer_of(symbol));
    case SymbolKind::real: return print_real(out, symbols.real_of(symbol));
    case SymbolKind::compound: return Printer(out, {}, symbols).print({nullptr, symbol});
    case SymbolKind::text:
      if (symbol != symbols.empty_list()) return print_name(out, symbols.text_of(symbol));
      out += "[]";
  }
}

void print_atom(std::string& out, SymbolId name, std::span<const SymbolId> arguments,
                const Symbols& symbols) {
  print_name(out, symbols.text_of(name));
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    out += index == 0 ? '(' : ',';
    print_symbol(out, arguments[index], symbols);
  }
  if (!arguments.empty()) out += ')';
}

std::string to_text(SymbolId symbol, const Symbols& symbols) {
  std::string text;
  print_symbol(text, symbol, symbols);
  return text;
}

std::string to_text(const Term& term, std::span<const std::string> variable_names, const Symbols& symbols) {
  std::string text;
  Printer(text, variable_names, symbols).print(Printer::Part::of(term));
  return text;
}

std::string to_text(Signature signature, const Symbols& symbols) {
  return fmt::format("{}/{}", to_text(signature.name, symbols), signature.arity);
}

}  // namespace maybelog
