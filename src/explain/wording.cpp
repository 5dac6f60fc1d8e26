#include "explain/wording.hpp"

#include <algorithm>

#include "explain/clause_text.hpp"
#include "program/print.hpp"

namespace maybelog::explain {

std::string place_text(const std::string& file, std::size_t line) {
  return printable(file) + (line == 0 ? "" : ':' + std::to_string(line));
}

std::string Wording::atom(reason::Fact fact) const {
  std::string text;
  print_atom(text, model_.rules[fact.predicate].signature.name, model_.relation(fact.predicate).row(fact.row),
             symbols_);
  return text;
}

Influence Wording::coin(CoinId coin) const {
  Influence described{.probability = probability(coin)};
  if (const auto fact = numbering_.fact(Literal(coin))) {
    const Origin origin = model_.relation(fact->predicate).table()->origin(fact->row);
    described.fact = atom(*fact);
    described.file = symbols_.text_of(origin.file);
    described.line = origin.line;
    return described;
  }
  const auto [toss, grounding] = numbering_.rule_coin(coin);
  const Choice& choice = model_.rules.choices[toss.choice];
  const Definition written = numbering_.head_of(coin);
  std::vector<std::string> variables = written.clause->variable_names;
  for (std::size_t i = 0; i < choice.variables.size(); ++i)
    variables[index_of(choice.variables[i])] =
        to_text(model_.groundings[toss.choice].values.row(grounding)[i], symbols_);
  described.fact = instance_text(*written.clause, written.head(), variables, symbols_);
  locate(described, written.clause->location);
  return described;
}

double Wording::probability(CoinId coin) const {
  if (const auto fact = numbering_.fact(Literal(coin)))
    return std::min(model_.relation(fact->predicate).table()->probability(fact->row), 1.0);
  const auto [toss, grounding] = numbering_.rule_coin(coin);
  const std::size_t alternatives = model_.rules.choices[toss.choice].probabilities.size();
  return model_.groundings[toss.choice].probabilities[grounding * alternatives + toss.alternative];
}

const std::string& Wording::clause(const Clause& clause) {
  const auto [entry, is_new] = clauses_.try_emplace(&clause);
  if (is_new) entry->second = clause_text(clause, symbols_);
  return entry->second;
}

}  // namespace maybelog::explain
