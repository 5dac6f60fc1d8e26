#include "read/tables/row_sink.hpp"

#include "base/id_map.hpp"

namespace maybelog::read {

void copy_rows(std::string_view predicate, const Table& table, const Symbols& symbols, RowSink& sink,
               Budget& budget, const std::function<bool(Origin)>& leaves_out) {
  if (table.size() == 0) return sink.add(predicate, table);
  Table portion(table.arity());
  std::vector<SymbolId> tuple(table.arity());
  IdMap choices;
  std::uint32_t choice_count = 0;
  const auto flush = [&] {
    if (portion.size() > 0) sink.add(predicate, std::exchange(portion, Table(table.arity())));
    sink.make_room();
    choices = IdMap();
    choice_count = 0;
  };
  Pacer pacer(budget);
  table.for_each_origin([&](Row row, Origin origin) {
    pacer.step();
    if (leaves_out && leaves_out(origin)) return;
    // A choice is among rows that were added together, which all have coins.
    if (portion.size() > 0 && portion.has_coins() != (table.probability(row) != no_coin)) flush();
    for (std::size_t column = 0; column < tuple.size(); ++column)
      tuple[column] = sink.symbols().copy(table.row(row)[column], symbols);
    std::uint32_t choice = table.choice(row);
    if (choice != no_choice && choices[choice] == IdMap::none) choices[choice] = choice_count++;
    if (choice != no_choice) choice = choices[choice];
    portion.add(tuple, table.probability(row), {sink.symbols().copy(origin.file, symbols), origin.line},
                choice);
    if (portion.size() >= portion_rows && choice_count == 0) flush();
  });
  flush();
}

}  // namespace maybelog::read
