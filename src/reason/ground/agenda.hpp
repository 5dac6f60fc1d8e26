// Which rules have something new to join. An idle rule costs nothing, even among thousands over one table:
// a rule whose atom has a constant wakes only for rows with that constant.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "reason/model.hpp"

namespace maybelog::reason {

class Agenda {
 public:
  explicit Agenda(const Model& model)
      : model_(model), is_due_(model.rules.rules.size()), watches_(model.relations.size()) {}

  /// Wakes the rule whenever the atom's relation gains a row that may match it.
  void watch(const Atom& atom, std::uint32_t rule);
  void wake(std::uint32_t rule);
  /// Wakes the watchers of the rows that the relation has gained since the last call.
  void notice_growth(PredicateId predicate);

  bool is_empty() const { return due_.empty(); }
  /// Moves the rules that are due to `rules`.
  void take_due(std::vector<std::uint32_t>& rules);

 private:
  using Rules = std::vector<std::uint32_t>;

  struct Watches {
    Row noticed = 0;
    Rules of_any_row;
    std::map<std::uint32_t, std::unordered_map<SymbolId, Rules>> by_column_and_value;
  };

  const Model& model_;
  Rules due_;
  std::vector<bool> is_due_;
  std::vector<Watches> watches_;  // By predicate
};

}  // namespace maybelog::reason
