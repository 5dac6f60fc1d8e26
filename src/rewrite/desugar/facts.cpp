#include "rewrite/desugar/facts.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "program/arithmetic.hpp"
#include "program/builtin.hpp"
#include "program/print.hpp"
#include "rewrite/definitions.hpp"

namespace maybelog::rewrite {
namespace {

/// A user's predicate may take the name of a built-in such as `number/1`, but not of an operator.
bool is_reserved(std::string_view name, std::size_t arity) {
  if (arity == 0) return name == "true" || name == "fail" || name == "false";
  if (arity != 2 || name.empty()) return false;
  const bool is_operator = name == "is" || std::isalpha(static_cast<unsigned char>(name[0])) == 0;
  return is_operator && find_builtin(name, arity);
}

/// The values of those probabilities that have no variables.
std::vector<double> fixed_probabilities(const Clause& clause, const Symbols& symbols) {
  std::vector<Term> expressions;
  expressions.reserve(clause.heads[0].probability ? clause.heads.size() : 0);
  for (const Head& head : clause.heads) {
    if (head.probability && head.probability->is_ground()) expressions.push_back(*head.probability);
  }
  return evaluate_probabilities(expressions, {}, symbols);
}

bool is_facts(const Clause& clause, const Symbols& symbols) {
  return !clause.has_body() && clause.variable_names.empty() &&
         std::ranges::none_of(clause.heads, &Head::negated) &&
         purpose_of(clause, symbols) == Purpose::definition;
}

}  // namespace

void check_clause(const Clause& clause, const Symbols& symbols) {
  for (const Head& head : clause.heads) {
    const Signature signature = signature_of(head.atom);
    if (is_reserved(symbols.text_of(signature.name), signature.arity)) {
      fail(head.atom.location,
           fmt::format("{} is built in, and cannot be defined", to_text(signature, symbols)));
    }
  }
  fixed_probabilities(clause, symbols);
  if (purpose_of(clause, symbols) != Purpose::definition) subject_of(clause, symbols);
}

void check_table(Signature signature, const Place& place, const Symbols& symbols) {
  const std::string_view name = symbols.text_of(signature.name);
  if (is_reserved(name, signature.arity) || purpose_of(signature, symbols) != Purpose::definition)
    throw InputError(place,
                     fmt::format("{} is built in, and cannot be a table", to_text(signature, symbols)));
}

bool store_facts(const Clause& clause, Database& database, std::uint32_t& choice_count, Symbols& symbols) {
  if (!is_facts(clause, symbols)) return false;
  const std::vector<double> probabilities = fixed_probabilities(clause, symbols);
  const std::uint32_t choice = clause.heads.size() > 1 ? choice_count++ : no_choice;
  const Source& source = *clause.location.source;
  const SymbolId file = symbols.text(source.name());
  std::vector<SymbolId> row;
  for (std::size_t i = 0; i < clause.heads.size(); ++i) {
    const Term& atom = clause.heads[i].atom;
    row.clear();
    for (const Term& argument : atom.arguments) row.push_back(instantiate(argument, {}, symbols));
    const Origin origin{file, static_cast<std::uint32_t>(source.line_at(atom.location.offset))};
    database.table(signature_of(atom))
        .add(row, probabilities.empty() ? no_coin : probabilities[i], origin, choice);
  }
  return true;
}

}  // namespace maybelog::rewrite
