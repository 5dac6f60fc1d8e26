#include "engine/annotations.hpp"

#include <algorithm>

#include "program/arithmetic.hpp"
#include "rewrite/desugar/facts.hpp"

namespace maybelog {
namespace {

bool occurs_in(const Term& term, VariableId variable) {
  bool occurs = false;
  term.for_each_variable([&](const Term& each) { occurs = occurs || each.variable == variable; });
  return occurs;
}

bool occurs_in(const Goal& goal, VariableId variable) {
  if (goal.kind == Goal::Kind::call) return occurs_in(goal.call, variable);
  return goal.kind != Goal::Kind::negation &&
         std::ranges::any_of(goal.parts, [&](const Goal& part) { return occurs_in(part, variable); });
}

/// Refuses a variable of `term` that does not tell the clause's coins apart.
void check_keys(const Term& term, const Clause& clause) {
  term.for_each_variable([&](const Term& key) {
    const auto has_key = [&](const Head& head) { return occurs_in(head.atom, key.variable); };
    if (std::ranges::any_of(clause.heads, has_key) || occurs_in(clause.body, key.variable)) return;
    fail(key.location, "nothing gives this variable a value", "use it in the head, or in a goal of the body");
  });
}

void check_learnable(const Head& head, const Clause& clause, const Symbols& symbols) {
  const Term& probability = *head.probability;
  if (annotation_of(head, symbols) == Annotation::none) {
    if (probability.is_ground()) return;
    fail(probability.location, "a probability that is computed cannot share a choice with one that is learnt",
         "write a number, or t(_)");
  }
  const Term& start = probability.arguments[0];
  if (start.is_ground()) evaluate_probabilities({&start, 1}, {}, symbols);
  for (const Term& key : std::span(probability.arguments).subspan(1)) check_keys(key, clause);
}

/// The elements of the last argument of `nn/4`.
std::vector<SymbolId> values_of(const Term& list, const Symbols& symbols) {
  std::vector<SymbolId> values;
  SymbolId rest = list.symbol;
  for (; list.is_constant() && symbols.is_list_cell(rest); rest = symbols.arguments_of(rest)[1])
    values.push_back(symbols.arguments_of(rest)[0]);
  if (values.empty() || rest != symbols.empty_list())
    fail(list.location, "expected the list of the values that the network chooses from, such as [0,1,2]");
  return values;
}

void check_network(const Clause& clause, const Symbols& symbols) {
  const Term& network = *clause.heads[0].probability;
  const std::vector<Term>& arguments = network.arguments;
  if (clause.heads.size() > 1 || (arguments.size() != 2 && arguments.size() != 4) ||
      !arguments[0].is_constant() || symbols.kind(arguments[0].symbol) != SymbolKind::text) {
    fail(network.location, "a network has a name, and gives one head its probability or its values",
         "write `nn(net,[X])::cat(X).` or `nn(net,[X],Y,[0,1,2])::digit(X,Y).`");
  }
  check_keys(arguments[1], clause);
  if (arguments.size() == 2) return;
  const Term& output = arguments[2];
  if (!output.is_variable() || !occurs_in(clause.heads[0].atom, output.variable) ||
      occurs_in(arguments[1], output.variable) || occurs_in(clause.body, output.variable)) {
    fail(output.location,
         "a network's output is a variable of the head, and of neither its inputs nor the body");
  }
  values_of(arguments[3], symbols);
}

void substitute(Term& term, VariableId variable, SymbolId value) {
  if (term.is_variable() && term.variable == variable) term = Term::constant(value, term.location);
  for (Term& argument : term.arguments) substitute(argument, variable, value);
}

}  // namespace

Annotation annotation_of(const Head& head, const Symbols& symbols) {
  const std::optional<Term>& term = head.probability;
  if (!term || term->is_variable() || symbols.kind(term->symbol) != SymbolKind::text) return Annotation::none;
  const std::string_view name = symbols.text_of(term->symbol);
  if (term->is_constant()) return name == "?" ? Annotation::decision : Annotation::none;
  return name == "t" ? Annotation::learnable : name == "nn" ? Annotation::network : Annotation::none;
}

Annotation annotation_of(const Clause& clause, const Symbols& symbols) {
  for (const Head& head : clause.heads) {
    if (const Annotation annotation = annotation_of(head, symbols); annotation != Annotation::none)
      return annotation;
  }
  return Annotation::none;
}

void check_annotated(const Clause& clause, Symbols& symbols) {
  const Annotation annotation = annotation_of(clause, symbols);
  Clause plain = clause;
  for (Head& head : plain.heads) {
    const Annotation own = annotation_of(head, symbols);
    if (own != annotation && (own != Annotation::none || annotation != Annotation::learnable)) {
      fail(head.probability->location, "the alternatives of this choice are of different kinds",
           "either all are decisions, or each has a number or t(...); a network stands alone");
    }
    if (annotation == Annotation::learnable) check_learnable(head, clause, symbols);
    if (own != Annotation::none)
      head.probability = Term::constant(symbols.integer(0), head.probability->location);
  }
  if (annotation == Annotation::network) check_network(clause, symbols);
  rewrite::check_clause(plain, symbols);
}

void refuse_annotated(const Clause& clause, const Symbols& symbols) {
  for (const Head& head : clause.heads) {
    switch (annotation_of(head, symbols)) {
      case Annotation::none: break;
      case Annotation::learnable:
        fail(head.probability->location, "this probability, `t(...)`, is yet to be learnt",
             "`maybelog learn FILE --examples FILE` writes the program with a number in its place");
      case Annotation::decision:
        fail(head.probability->location, "a decision, `?::`, has no probability",
             "`maybelog decide` finds the best decisions; to ask anything else, write those taken as facts");
      case Annotation::network:
        fail(head.probability->location, "the probabilities of `nn(...)` come from a neural network",
             "compile the program to a circuit in Python or C++, and give it the network's outputs");
    }
  }
}

const Aggregate* find_subquery(const RuleSet& rules) {
  const auto found = std::ranges::find(rules.aggregates, Aggregate::Fold::probability, &Aggregate::fold);
  return found == rules.aggregates.end() ? nullptr : &*found;
}

void refuse_subquery(const RuleSet& rules) {
  if (const Aggregate* subquery = find_subquery(rules)) {
    fail(subquery->item.location, "subquery/2,3 cannot be part of a circuit, of learning or of decisions",
         "its value would not follow what those vary; work it out first, and write the number");
  }
}

Clause choice_of_network(const Clause& clause, Symbols& symbols) {
  const Term& network = *clause.heads[0].probability;
  Clause choice = clause;
  if (network.arguments.size() == 2) {
    choice.heads[0].probability = Term::constant(symbols.real(0.5), network.location);
    return choice;
  }
  const std::vector<SymbolId> values = values_of(network.arguments[3], symbols);
  const Term share = Term::constant(symbols.real(1.0 / static_cast<double>(values.size())), network.location);
  choice.heads.assign(values.size(), {clause.heads[0].atom, share, clause.heads[0].negated});
  for (std::size_t at = 0; at < values.size(); ++at)
    substitute(choice.heads[at].atom, network.arguments[2].variable, values[at]);
  return choice;
}

}  // namespace maybelog
