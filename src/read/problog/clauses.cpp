#include "read/problog/clauses.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "read/problog/faults.hpp"
#include "read/variable_scope.hpp"

namespace maybelog::read {
namespace {

/// Few chains of operators have more operands.
constexpr std::size_t usual_chain = 16;

bool is_rule(const Syntax& syntax) {
  return syntax.is(":-", 2) || syntax.is("<-", 2);
}

bool is_negation(const Syntax& syntax) {
  return syntax.is("\\+", 1) || syntax.is("not", 1);
}

/// Refuses what cannot be a head or a goal, which `role` names.
void check_callable(const Syntax& syntax, std::string_view role) {
  const auto refuse = [&](std::string_view what, const char* hint) {
    fail(syntax.location, fmt::format("{} cannot be {}", what, role), hint);
  };
  if (syntax.kind == Syntax::Kind::variable) {
    refuse(fmt::format("the variable {}", syntax.name),
           "a predicate's name starts with a small letter or stands in quotes");
  }
  if (syntax.kind == Syntax::Kind::aggregate) refuse("an aggregate", "it is an argument of a head");
  if (syntax.kind == Syntax::Kind::number) refuse("a number", "a probability is written as in `0.5::atom`");
  if (syntax.kind == Syntax::Kind::list || syntax.is("[]", 0)) {
    refuse("a list", "to read another file, write `:- consult(file).`");
  }
  if (syntax.is("->", 2) || syntax.is("*->", 2)) {
    fail(syntax.location, fmt::format("if-then-else (`{}`) is not supported", syntax.name),
         "write `(If, Then ; \\+ If, Else)`; a rule is written `head :- body.`");
  }
  if (syntax.is(":", 2)) {
    fail(syntax.location, "modules and annotations with `:` are not supported",
         "a probability is written as in `0.5::atom`, and a rule as `head :- body.`");
  }
  if (syntax.is("::", 2)) {
    refuse("a probabilistic statement",
           "probabilities belong to heads; does the clause before end with a dot?");
  }
  if (is_rule(syntax)) refuse("a rule", "write each rule as a clause of its own");
}

class ClauseBuilder {
 public:
  ClauseBuilder(const Parser& parser, Symbols& symbols) : parser_(parser), symbols_(symbols) {}

  Clause clause(const Syntax& sentence, Location start) {
    Clause clause{.location = start};
    clause.heads = heads(is_rule(sentence) ? part(sentence, 0) : sentence);
    if (aggregate_ != nullptr) {
      group_body(clause, sentence);
    } else {
      clause.body = is_rule(sentence) ? goal(part(sentence, 1), 0) : Goal{.location = start};
      if (aggregate_ != nullptr) refuse_aggregate(aggregate_->location);
    }
    clause.variable_names = variables_.take_names();
    return clause;
  }

  Clause query(const Syntax& literal, Location start) {
    const Syntax& atom = is_negation(literal) ? part(literal, 0) : literal;
    check_callable(atom, "a query");
    if (atom.is(",", 2) || atom.is(";", 2)) {
      fail(atom.location, "a query is one atom or a rule", "name what you ask: `q(X) :- a(X), b(X)`");
    }
    Clause clause{.body = {.location = start}, .location = start};
    clause.heads.push_back({Term::compound(symbols_.text("query"), {term(literal, 1)}, start)});
    spell_negation(clause.heads[0].atom);
    if (aggregate_ != nullptr) refuse_aggregate(aggregate_->location);
    clause.variable_names = variables_.take_names();
    return clause;
  }

 private:
  const Syntax& part(const Syntax& whole, std::size_t index) const { return parser_.part(whole, index); }

  /// `pay(D, avg<S>) :- Body` is `pay(D, R) :- aggregate(avg, S, [D], Body, ([D], R))`.
  void group_body(Clause& clause, const Syntax& sentence) {
    const Location location = aggregate_->location;
    const auto is_result = [&](const Term& argument) {
      return argument.is_variable() && argument.location.offset == location.offset;
    };
    std::vector<Term> keys = clause.heads[0].atom.arguments;
    const auto found = std::ranges::find_if(keys, is_result);
    if (!is_rule(sentence) || clause.heads.size() > 1 || found == keys.end()) refuse_aggregate(location);
    const Term result = *found;
    keys.erase(found);
    keys.push_back(Term::constant(symbols_.empty_list(), location));
    const Term group = list(std::move(keys), location, 1);
    const Term call = Term::compound(
        symbols_.text("aggregate"),
        {Term::constant(symbols_.text(aggregate_->name), location), term(part(*aggregate_, 0), 1), group,
         term(part(sentence, 1), 1), Term::compound(symbols_.text(","), {group, result}, location)},
        location);
    clause.body = {Goal::Kind::call, call, {}, location};
  }

  [[noreturn]] static void refuse_aggregate(Location location) {
    fail(location, "an aggregate such as avg<X> can only be one argument of the one head of a rule",
         "give each its own rule, or use aggregate_all/3 in the body");
  }

  std::vector<Head> heads(const Syntax& syntax) {
    std::vector<Head> heads;
    if (!syntax.is(";", 2)) {
      heads.push_back(head(syntax));
      return heads;
    }
    const std::vector<const Syntax*> alternatives = chain_of(parser_, syntax, ";");
    heads.reserve(alternatives.size());
    for (const Syntax* alternative : alternatives) {
      heads.push_back(head(*alternative));
      if (!heads.back().probability) {
        fail(alternative->location, "this alternative has no probability",
             "give each one its own, as in `0.3::a; 0.7::b.`");
      }
    }
    return heads;
  }

  Head head(const Syntax& syntax) {
    Head head;
    const Syntax* atom = &syntax;
    if (syntax.is("::", 2)) {
      head.probability = term(part(syntax, 0), 0);
      atom = &part(syntax, 1);
    }
    head.negated = is_negation(*atom);
    if (head.negated) atom = &part(*atom, 0);
    check_head(*atom);
    head.atom = term(*atom, 0);
    if (atom->is("query", 1) || atom->is("evidence", 1) || atom->is("evidence", 2)) spell_negation(head.atom);
    return head;
  }

  void check_head(const Syntax& atom) const {
    check_callable(atom, "a head");
    if (atom.is(",", 2) && part(atom, 0).kind == Syntax::Kind::number) {
      fail(atom.location, "unexpected comma after a number", "decimals are written with a point: 0.5");
    }
    if (atom.is(",", 2)) {
      fail(atom.location, "a comma cannot join heads",
           "end each fact with a dot, or join the alternatives of a choice by `;`");
    }
    if (atom.is(";", 2) || is_negation(atom)) {
      fail(atom.location, "a head is one atom, negated or not", "a choice is written `0.3::a; 0.7::b.`");
    }
  }

  /// Gives `query(not a)` the one spelling that later stages know.
  void spell_negation(Term& statement) {
    Term& literal = statement.arguments[0];
    if (literal.arguments.size() == 1 && symbols_.text_of(literal.symbol) == "not") {
      literal.symbol = symbols_.text("\\+");
    }
  }

  Goal goal(const Syntax& syntax, std::size_t depth) {
    if (depth >= max_nesting) fail_nesting(syntax.location);
    Goal result{.location = syntax.location};
    if (syntax.is(",", 2) || syntax.is(";", 2)) {
      result.kind = syntax.name == "," ? Goal::Kind::conjunction : Goal::Kind::disjunction;
      const std::vector<const Syntax*> operands = chain_of(parser_, syntax, syntax.name);
      result.parts.reserve(operands.size());
      for (const Syntax* operand : operands) result.parts.push_back(goal(*operand, depth + 1));
    } else if (is_negation(syntax)) {
      result.kind = Goal::Kind::negation;
      result.parts.push_back(goal(part(syntax, 0), depth + 1));
    } else if (syntax.kind == Syntax::Kind::variable && variables_.has(syntax.name)) {
      result.kind = Goal::Kind::call;
      result.call = Term::compound(symbols_.text("call"), {term(syntax, 1)}, syntax.location);
    } else {
      check_callable(syntax, "a goal");
      result.kind = Goal::Kind::call;
      result.call = term(syntax, 0);
    }
    return result;
  }

  Term term(const Syntax& syntax, std::size_t depth) {
    if (depth > max_nesting) fail_nesting(syntax.location);
    if (syntax.kind == Syntax::Kind::number) return Term::constant(syntax.number, syntax.location);
    if (syntax.kind == Syntax::Kind::variable) return variables_.term(syntax.name, syntax.location);
    if (syntax.kind == Syntax::Kind::aggregate) {
      if (std::exchange(aggregate_, &syntax) != nullptr) refuse_aggregate(syntax.location);
      return variables_.term("_", syntax.location);
    }
    std::vector<Term> parts;
    parts.reserve(syntax.size);
    for (std::size_t index = 0; index < syntax.size; ++index)
      parts.push_back(term(part(syntax, index), depth + 1));
    if (syntax.kind == Syntax::Kind::list) return list(std::move(parts), syntax.location, depth);
    return Term::compound(symbols_.text(syntax.name), std::move(parts), syntax.location);
  }

  /// The ground end of a list becomes one constant, so only the elements before it add to the nesting.
  Term list(std::vector<Term> elements, Location location, std::size_t depth) {
    Term rest = std::move(elements.back());
    elements.pop_back();
    if (rest.is_ground()) {
      SymbolId ground = instantiate(rest, {}, symbols_);
      for (; !elements.empty() && elements.back().is_ground(); elements.pop_back()) {
        const SymbolId element = instantiate(elements.back(), {}, symbols_);
        ground = symbols_.list({&element, 1}, ground);
      }
      rest = Term::constant(ground, location);
    }
    for (std::size_t height = height_of(rest); !elements.empty(); elements.pop_back()) {
      height = 1 + std::max(height, height_of(elements.back()));
      if (depth + height > max_nesting) fail_nesting(location);
      std::vector<Term> cell(2);
      cell[0] = std::move(elements.back());
      cell[1] = std::move(rest);
      rest = Term::compound(symbols_.list_functor(), std::move(cell), location);
    }
    return rest;
  }

  static std::size_t height_of(const Term& term) {
    std::size_t height = 0;
    for (const Term& argument : term.arguments) height = std::max(height, 1 + height_of(argument));
    return height;
  }

  const Parser& parser_;
  Symbols& symbols_;
  VariableScope variables_;
  const Syntax* aggregate_ = nullptr;
};

}  // namespace

Clause build_clause(const Parser& parser, const Syntax& sentence, Location start, Symbols& symbols) {
  return ClauseBuilder(parser, symbols).clause(sentence, start);
}

std::vector<Clause> build_query(const Parser& parser, const Syntax& sentence, Location start,
                                Symbols& symbols) {
  std::vector<Clause> clauses;
  const auto ask = [&](const Syntax& literal) {
    clauses.push_back(ClauseBuilder(parser, symbols).query(literal, start));
  };
  if (!is_rule(sentence)) {
    ask(sentence.is("query", 1) ? parser.part(sentence, 0) : sentence);
    return clauses;
  }
  clauses.push_back(build_clause(parser, sentence, start, symbols));
  for (const Syntax* head : chain_of(parser, parser.part(sentence, 0), ";")) {
    if (head->is("::", 2)) head = &parser.part(*head, 1);
    ask(is_negation(*head) ? parser.part(*head, 0) : *head);
  }
  return clauses;
}

std::vector<const Syntax*> chain_of(const Parser& parser, const Syntax& whole, std::string_view name) {
  std::vector<const Syntax*> operands;
  operands.reserve(usual_chain);
  std::vector<const Syntax*> unseen;
  unseen.reserve(usual_chain);
  unseen.push_back(&whole);
  while (!unseen.empty()) {
    const Syntax* next = unseen.back();
    unseen.pop_back();
    if (next->is(name, 2)) {
      unseen.push_back(&parser.part(*next, 1));
      unseen.push_back(&parser.part(*next, 0));
    } else {
      operands.push_back(next);
    }
  }
  return operands;
}

}  // namespace maybelog::read
