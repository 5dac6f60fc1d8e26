#include <cctype>
#include <set>

#include "oracle/operators.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view signs = "+-*/\\<>=:";

bool is_letter(char character) {
  return std::isalnum(static_cast<unsigned char>(character)) != 0 || character == '_';
}

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) { advance(); }

  bool at_end() const { return token_.empty(); }

  void expect(std::string_view token) {
    if (!accept(token)) throw Declined("cannot read " + token_);
  }

  Term term(int priority) {
    Term left = primary();
    for (const Infix* infix = nullptr;
         (infix = find_infix(token_)) != nullptr && infix->priority <= priority;) {
      advance();
      Term right = term(infix->right_priority());
      left = {std::string(infix->name), {left, right}};
    }
    return left;
  }

 private:
  Term primary() {
    if (accept("(")) return closed_by(")", term(clause_priority));
    if (accept("[")) return accept("]") ? Term{"[]"} : closed_by("]", list());
    Term result{token_};
    const bool has_arguments = text_.starts_with('(');
    const bool aggregates =
        is_one_of(0, "<") && std::set<std::string>{"avg", "count", "max", "min", "sum"}.contains(token_);
    advance();
    if (aggregates) return expect("<"), closed_by(">", {"<>", {result, primary()}});
    if (result.name == ":-") return {":-", {term(clause_priority)}};
    if (result.name == "\\+" || result.name == "not") return {result.name, {term(negation_priority)}};
    if (result.name == "-") {
      const Term operand = primary();
      return operand.is_number() ? Term{'-' + operand.name} : Term{"-", {operand}};
    }
    if (!is_letter(result.name[0])) throw Declined("cannot read " + result.name);
    if (result.name == "_") result.name += std::to_string(anonymous_count_++);
    if (!has_arguments) return result;
    expect("(");
    do result.args.push_back(term(argument_priority));
    while (accept(","));
    return closed_by(")", result);
  }

  Term list() {
    const Term first = term(argument_priority);
    if (accept(",")) return {".", {first, list()}};
    return {".", {first, accept("|") ? term(argument_priority) : Term{"[]"}}};
  }

  Term closed_by(std::string_view bracket, Term inside) {
    expect(bracket);
    return inside;
  }

  bool accept(std::string_view token) {
    if (token_ != token) return false;
    advance();
    return true;
  }

  void advance() {
    while (!text_.empty() && (text_[0] == ' ' || text_[0] == '\n' || text_[0] == '%')) {
      text_.remove_prefix(text_[0] == '%' ? std::min(text_.find('\n'), text_.size()) : 1);
    }
    token_ = text_.substr(0, token_length());
    text_.remove_prefix(token_.size());
  }

  std::size_t token_length() const {
    if (text_.starts_with("::")) return 2;
    if (text_.starts_with("=..")) return 3;
    if (is_one_of(0, signs)) return text_.find_first_not_of(signs);
    if (is_one_of(0, digits)) {
      const std::size_t whole = text_.find_first_not_of(digits);
      const bool has_fraction = is_one_of(whole, ".") && is_one_of(whole + 1, digits);
      return has_fraction ? text_.find_first_not_of(digits, whole + 1) : whole;
    }
    std::size_t length = 0;
    while (length < text_.size() && is_letter(text_[length])) ++length;
    return std::max<std::size_t>(length, 1);
  }

  bool is_one_of(std::size_t offset, std::string_view characters) const {
    return offset < text_.size() && characters.find(text_[offset]) != std::string_view::npos;
  }

  std::string_view text_;  ///< What follows `token_`
  std::string token_;
  int anonymous_count_ = 0;
};

std::vector<Term> split(Term chain, const char* separator) {
  std::vector<Term> parts;
  for (; chain.is(separator, 2); chain = Term(chain.args[1])) parts.push_back(chain.args[0]);
  parts.push_back(chain);
  return parts;
}

Clause to_clause(const Term& term) {
  const bool is_rule = term.is(":-", 2) || term.is("<-", 2);
  Clause clause;
  for (const Term& head : split(is_rule ? term.args[0] : term, ";")) {
    clause.heads.push_back(head.is("::", 2) ? Head{head.args[1], head.args[0]} : Head{head});
  }
  if (is_rule) clause.body = split(term.args[1], ",");
  return clause;
}

}  // namespace

Clauses parse(std::string_view text) {
  Clauses clauses;
  for (Parser parser(text); !parser.at_end(); parser.expect(".")) {
    const Term term = parser.term(clause_priority);
    if (term.is(":-", 1) && term.args[0].name == "consult") throw Declined("cannot consult");
    if (!term.is(":-", 1)) clauses.push_back(to_clause(term));
  }
  return clauses;
}

Term parse_term(std::string_view text) {
  return Parser(text).term(clause_priority);
}

}  // namespace maybelog::oracle
