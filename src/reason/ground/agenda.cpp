#include "reason/ground/agenda.hpp"

namespace maybelog::reason {

// The last constant tends to be the most telling: the class in `triple(X, type, Class)`.
void Agenda::watch(const Atom& atom, std::uint32_t rule) {
  Watches& watches = watches_[index_of(atom.predicate)];
  for (auto column = static_cast<std::uint32_t>(atom.arguments.size()); column-- > 0;) {
    const Term& argument = atom.arguments[column];
    if (argument.is_constant()) return watches.by_column_and_value[column][argument.symbol].push_back(rule);
  }
  watches.of_any_row.push_back(rule);
}

void Agenda::wake(std::uint32_t rule) {
  if (!is_due_[rule]) due_.push_back(rule);
  is_due_[rule] = true;
}

void Agenda::notice_growth(PredicateId predicate) {
  Watches& watches = watches_[index_of(predicate)];
  const Relation& relation = model_.relation(predicate);
  if (watches.noticed == relation.size()) return;
  for (const std::uint32_t rule : watches.of_any_row) wake(rule);
  for (const auto& [column, by_value] : watches.by_column_and_value) {
    for (Row row = watches.noticed; row < relation.size(); ++row) {
      const auto watchers = by_value.find(relation.row(row)[column]);
      if (watchers == by_value.end()) continue;
      for (const std::uint32_t rule : watchers->second) wake(rule);
    }
  }
  watches.noticed = relation.size();
}

void Agenda::take_due(std::vector<std::uint32_t>& rules) {
  rules.clear();
  rules.swap(due_);
  for (const std::uint32_t rule : rules) is_due_[rule] = false;
}

}  // namespace maybelog::reason
