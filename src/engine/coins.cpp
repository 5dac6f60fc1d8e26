#include "engine/coins.hpp"

#include <algorithm>
#include <unordered_set>

#include "program/print.hpp"

namespace maybelog {

SymbolId atom_symbol(SymbolId name, std::span<const SymbolId> arguments, Symbols& symbols) {
  return arguments.empty() ? name : symbols.compound(name, arguments);
}

Coins::Coins(Run& run)
    : model_(run.model()),
      numbering_(run.numbering()),
      database_(run.database()),
      symbols_(run.context().symbols),
      first_of_rules_(index_of(numbering_.first_coin(id_at<PredicateId>(model_.relations.size())))),
      end_(numbering_.coin_count()) {}

std::vector<CoinId> Coins::of_rules() const {
  std::vector<CoinId> coins;
  for (std::uint32_t index = first_of_rules_; index < end_; ++index) coins.push_back(CoinId{index});
  return coins;
}

std::vector<SymbolId> Coins::values(CoinId coin) const {
  const auto [toss, grounding] = numbering_.rule_coin(coin);
  const std::vector<VariableId>& variables = model_.rules.choices[toss.choice].variables;
  std::vector<SymbolId> values(written(coin).clause->variable_names.size());
  for (std::size_t at = 0; at < variables.size(); ++at)
    values[index_of(variables[at])] = model_.groundings[toss.choice].values.row(grounding)[at];
  return values;
}

Coins::Head Coins::head_of_row(Signature signature, Tuple row) const {
  Head head{atom_symbol(signature.name, row, symbols_)};
  print_atom(head.text, signature.name, row, symbols_);
  return head;
}

Coins::Head Coins::head(CoinId coin) const {
  if (index_of(coin) >= end_) return added_[index_of(coin) - end_];
  if (const std::optional<reason::Fact> fact = numbering_.fact(Literal(coin)))
    return head_of_row(model_.rules[fact->predicate].signature,
                       model_.relation(fact->predicate).row(fact->row));
  const Definition definition = written(coin);
  const Term& atom = definition.head().atom;
  if (definition.clause->has_one_coin)
    return {atom.symbol, to_text(atom, definition.clause->variable_names, symbols_)};
  const std::vector<SymbolId> bound = values(coin);
  std::vector<SymbolId> row;
  for (const Term& argument : atom.arguments) row.push_back(instantiate(argument, bound, symbols_));
  Head head = head_of_row({atom.symbol}, row);
  if (definition.head().negated) head.text.insert(0, "\\+");
  return head;
}

void Coins::complete_choices(Lineage& lineage) {
  std::unordered_set<const Table*> read;
  for (const Relation& relation : model_.relations) read.insert(relation.table());
  std::unordered_set<ChoiceId> met;
  for (std::uint32_t coin = 0; coin < first_of_rules_; ++coin) met.insert(lineage.choice(CoinId{coin}));
  for (const Signature signature : database_.signatures()) {
    const Table& table = *database_.find(signature);
    if (!table.has_choices() || read.contains(&table)) continue;
    for (Row row = 0; row < table.size(); ++row) {
      const ChoiceId choice{table.choice(row)};
      if (choice == ChoiceId::none || !met.contains(choice)) continue;
      lineage.add_coin(table.probability(row), choice);
      added_.push_back(head_of_row(signature, table.row(row)));
    }
  }
}

void sort_heads(std::vector<Coins::Head>& heads, const Symbols& symbols) {
  std::ranges::sort(heads, [&](const Coins::Head& left, const Coins::Head& right) {
    return left.atom != right.atom ? symbols.compare(left.atom, right.atom) < 0 : left.text < right.text;
  });
  const auto is_same = [](const Coins::Head& left, const Coins::Head& right) {
    return left.text == right.text;
  };
  heads.erase(std::unique(heads.begin(), heads.end(), is_same), heads.end());
}

}  // namespace maybelog
