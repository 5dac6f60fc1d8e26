#include "reason/select_rows.hpp"

#include <map>
#include <tuple>

namespace maybelog::reason {

// One pass over a relation serves all the queries that select by the same columns.
std::vector<FlatArray<Row>> select_rows(const Model& model) {
  const std::vector<Request>& queries = model.rules.queries;
  std::map<std::tuple<PredicateId, Columns, SymbolId, bool>, std::vector<std::uint32_t>> alike;
  for (std::uint32_t position = 0; position < queries.size(); ++position) {
    const Request& query = queries[position];
    if (!query.selected_columns.empty())
      alike[{query.predicate, query.selected_columns, query.shown.name, query.negated}].push_back(position);
  }
  std::vector<FlatArray<Row>> selected(queries.size());
  Budget unlimited;
  for (const auto& [kind, positions] : alike) {
    const Request& any = queries[positions[0]];
    Relation keys(any.selected_columns.size());
    std::vector<std::uint32_t> askers;  // By key
    for (const std::uint32_t position : positions) {
      if (keys.insert(queries[position].selected_values) == askers.size()) askers.push_back(position);
    }
    const Relation& facts = model.relation(any.predicate);
    std::vector<SymbolId> key;
    for (Row row = 0; row < facts.size(); ++row) {
      project(facts.row(row), any.selected_columns, key);
      if (const Row found = keys.find(key, unlimited); found != no_row)
        selected[askers[found]].push_back(row);
    }
  }
  return selected;
}

}  // namespace maybelog::reason
