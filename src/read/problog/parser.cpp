#include "read/problog/parser.hpp"

#include <limits>
#include <utility>

#include "program/spelling.hpp"
#include "program/term.hpp"
#include "read/problog/faults.hpp"

namespace maybelog::read {
namespace {

using Kind = Token::Kind;

/// Whether a prefix operator before this token applies to it, and is no constant as in `f(-)` or `- = X`.
bool starts_operand(const Token& token) {
  if (token.kind == Kind::name) return !token.is_infix() || token.is_prefix() || word_length(token.text) > 0;
  return token.kind == Kind::quoted || token.kind == Kind::variable || token.kind == Kind::open ||
         token.is_number();
}

}  // namespace

Parser::Parser(const Source& source, Symbols& symbols, Notes& notes)
    : source_(source), symbols_(symbols), lexer_(source, symbols, notes) {
  lexer_.next(token_);
}

void Parser::advance() {
  previous_ = token_;
  lexer_.next(token_);
}

void Parser::skip_to(std::size_t offset) {
  lexer_.skip_to(offset);
  advance();
}

const Syntax& Parser::read_sentence(Dot dot) {
  nodes_.clear();
  parts_.clear();
  operands_.clear();
  read_term(Comma::joins);
  if (!accept(".") && !(dot == Dot::optional && at_end()))
    fail_after_term(source_, previous_, token_, nullptr);
  return nodes_[index_of(operands_.back())];
}

void Parser::read_term(Comma comma) {
  const std::size_t floor = waiting_.size();
  read_operand();
  while (token_.is_infix() && !(comma == Comma::separates && token_.is(","))) {
    reduce_before(*token_.op, floor);
    waiting_.push_back({token_.op, false, token_.begin});
    advance();
    read_operand();
  }
  while (waiting_.size() > floor) reduce();
}

/// Completes the operators that bind more tightly than `infix`: they make its left operand.
void Parser::reduce_before(const Operator& infix, std::size_t floor) {
  while (waiting_.size() > floor) {
    const Waiting& last = waiting_.back();
    if (infix.infix <= (last.is_prefix ? last.op->prefix : last.op->right_limit())) return;
    if ((last.is_prefix ? last.op->prefix : last.op->infix) > infix.left_limit()) {
      fail_clash(location(), *last.op, infix);
    }
    reduce();
  }
}

void Parser::reduce() {
  const Waiting last = waiting_.back();
  waiting_.pop_back();
  push(Syntax::Kind::structure, last.op->name, last.offset, last.is_prefix ? 1 : 2);
}

void Parser::read_operand() {
  while (true) {
    if (token_.is(",") || (token_.kind != Kind::name && !starts_operand(token_))) {
      fail_missing_term(source_, previous_, token_);
    }
    const Token first = token_;
    advance();
    if (first.is_number()) return push_number(first, false, first.begin);
    if (first.kind == Kind::open) return first.is("(") ? read_group(first) : read_list(first);
    if (first.kind == Kind::variable) {
      if (opens_arguments()) fail_variable_as_name(source_, first);
      push(Syntax::Kind::variable, first.text, first.begin);
      return;
    }
    // The parentheses of `\+(a, b)` hold one conjunction.
    if (opens_arguments() && !first.is("\\+")) return read_arguments(first);
    if (token_.is("<") && read_head_aggregate(first)) return;
    if (first.is("-") && token_.is_number()) return read_negative_number(first);
    if (!first.is_prefix() || !starts_operand(token_)) {
      push(Syntax::Kind::structure, first.text, first.begin);
      return;
    }
    waiting_.push_back({first.op, true, first.begin});
  }
}

// `avg<X>` is one only if an argument ends there, since no comparison can end so.
bool Parser::read_head_aggregate(const Token& function) {
  const std::string_view rest = std::string_view(source_.text()).substr(token_.end);
  const std::size_t length = word_length(rest);
  if (length == 0 || !is_variable_name(rest) || !rest.substr(length).starts_with('>')) return false;
  const std::size_t next = rest.find_first_not_of(" \t\n", length + 1);
  if (next == std::string_view::npos || (rest[next] != ')' && rest[next] != ',')) return false;
  advance();
  push(Syntax::Kind::variable, token_.text, token_.begin);
  push(Syntax::Kind::aggregate, function.text, function.begin, 1);
  advance();
  advance();
  return true;
}

// As in ProbLog, `-2**2` negates the power.
void Parser::read_negative_number(const Token& minus) {
  const Token number = token_;
  advance();
  const bool is_power = token_.is("**");
  if (is_power) waiting_.push_back({minus.op, true, minus.begin});
  push_number(number, !is_power, is_power ? number.begin : minus.begin);
}

void Parser::read_arguments(const Token& functor) {
  const Token open = token_;
  advance();
  const std::size_t floor = operands_.size();
  enter(open);
  read_separated_terms();
  leave(open);
  const std::size_t arity = operands_.size() - floor;
  if (arity > max_arity) fail_arity({&source_, functor.begin}, arity);
  push(Syntax::Kind::structure, functor.text, functor.begin, arity);
}

void Parser::read_group(const Token& open) {
  enter(open);
  read_term(Comma::joins);
  leave(open);
}

void Parser::read_list(const Token& open) {
  const std::size_t floor = operands_.size();
  enter(open);
  if (!token_.is("]")) read_separated_terms();
  if (accept("|")) {
    read_term(Comma::separates);
  } else {
    push(Syntax::Kind::structure, "[]", open.begin);
  }
  leave(open);
  if (operands_.size() - floor > 1) push(Syntax::Kind::list, {}, open.begin, operands_.size() - floor);
}

void Parser::read_separated_terms() {
  do {
    read_term(Comma::separates);
  } while (accept(","));
}

void Parser::enter(const Token& open) {
  if (++depth_ > max_nesting) fail_nesting({&source_, open.begin});
}

void Parser::leave(const Token& open) {
  if (!(open.is("(") ? accept(")") : accept("]"))) fail_after_term(source_, previous_, token_, &open);
  --depth_;
}

void Parser::push_number(const Token& number, bool is_negative, std::size_t offset) {
  SymbolId& value = push(Syntax::Kind::number, number.text, offset).number;
  if (number.kind == Kind::real) {
    value = symbols_.real(is_negative ? -number.real : number.real);
    return;
  }
  constexpr std::uint64_t largest = std::numeric_limits<std::int64_t>::max();
  if (number.integer > (is_negative ? largest + 1 : largest)) fail_large_integer({&source_, offset});
  value = symbols_.integer(static_cast<std::int64_t>(is_negative ? -number.integer : number.integer));
}

Syntax& Parser::push(Syntax::Kind kind, std::string_view name, std::size_t offset, std::size_t size) {
  // Field by field and with plain loops, since this runs for every token and its parts are few.
  Syntax& node = *nodes_.extend(1);
  node.kind = kind;
  node.name = name;
  node.location = {&source_, offset};
  node.first_part = parts_.size();
  node.size = size;
  for (std::size_t i = operands_.size() - size; i < operands_.size(); ++i) parts_.push_back(operands_[i]);
  operands_.truncate(operands_.size() - size);
  operands_.push_back(id_at<SyntaxId>(nodes_.size() - 1));
  return node;
}

}  // namespace maybelog::read
