#include "engine/ranking.hpp"

#include <map>

#include "count/ranking/ranking.hpp"

namespace maybelog {
namespace {

void project(Tuple row, const Columns& columns, std::vector<SymbolId>& key) {
  key.clear();
  for (const std::uint32_t column : columns) key.push_back(row[column]);
}

FlatArray<std::uint32_t> number_queries(const write::AnswerTable& table) {
  FlatArray<std::uint32_t> numbers;
  std::uint32_t first = 0;
  std::vector<SymbolId> key;
  for (const write::AnswerGroup& group : table.groups) {
    Relation keys(group.query_columns.size());
    for (std::size_t row = 0; row < group.size; ++row) {
      project(group.arguments(row), group.query_columns, key);
      numbers.push_back(first + keys.insert(key));
    }
    first += keys.size();
  }
  return numbers;
}

/// `positions` rise.
void keep_answers(GroundQueries& queries, std::span<const std::uint32_t> positions) {
  FlatArray<Literal> answers;
  for (write::AnswerGroup& group : queries.table.groups) {
    FlatArray<SymbolId> cells;
    const std::size_t first = std::exchange(group.first, answers.size());
    for (; !positions.empty() && positions[0] < first + group.size; positions = positions.subspan(1)) {
      cells.append(group.arguments(positions[0] - first));
      answers.push_back(queries.answers[positions[0]]);
    }
    group.size = answers.size() - group.first;
    group.cells = std::move(cells);
  }
  queries.answers = std::move(answers);
}

}  // namespace

// One pass over a relation serves all the queries that select by the same columns.
std::vector<FlatArray<Row>> select_rows(const reason::Model& model) {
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

count::Result count_ranked(GroundQueries& queries, const Options& options, const count::Settings& settings,
                           Context& context) {
  const FlatArray<std::uint32_t> numbers = number_queries(queries.table);
  count::Contenders contenders =
      count::count_contenders(queries.question(), {options.best, options.above.value_or(0), numbers},
                              settings, context.budget, context.workers);
  keep_answers(queries, contenders.answers);
  return std::move(contenders.result);
}

}  // namespace maybelog
