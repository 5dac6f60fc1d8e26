#include "engine/ranking.hpp"

#include "count/ranking/ranking.hpp"
#include "reason/select_rows.hpp"

namespace maybelog {
namespace {

FlatArray<std::uint32_t> number_queries(const write::AnswerTable& table) {
  FlatArray<std::uint32_t> numbers;
  std::uint32_t first = 0;
  std::vector<SymbolId> key;
  for (const write::AnswerGroup& group : table.groups) {
    Relation keys(group.query_columns.size());
    for (std::size_t row = 0; row < group.size; ++row) {
      reason::project(group.arguments(row), group.query_columns, key);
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
