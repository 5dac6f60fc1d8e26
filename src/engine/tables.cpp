// Tables that come from memory, and answers that go back there.
#include "engine/answers_data.hpp"
#include "engine/run.hpp"
#include "maybelog/maybelog.hpp"
#include "read/arrow/arrow.hpp"
#include "read/tables/rows.hpp"
#include "rewrite/desugar/facts.hpp"
#include "write/arrow.hpp"

namespace maybelog {
namespace {

std::string name_of_table(std::string_view predicate) {
  return "<" + std::string(predicate) + ">";
}

void add(Table table, std::string_view predicate, std::optional<std::size_t> key, Engine& engine) {
  const Signature signature{engine.symbols().text(predicate), table.arity()};
  rewrite::check_table(signature, {name_of_table(predicate)}, engine.symbols());
  const std::uint32_t choice_count = key ? read::form_choices(table, *key, name_of_table(predicate)) : 0;
  if (!table.has_coins() && table.size() > 0) engine.facts().expect_whole(signature);
  Database rows;
  rows.table(signature) = std::move(table);
  engine.facts().add(std::move(rows), choice_count);
}

}  // namespace

void Program::add_rows(std::string_view predicate, const std::vector<std::vector<Value>>& rows,
                       const std::vector<double>& probabilities, std::optional<std::size_t> key) {
  if (!probabilities.empty() && probabilities.size() != rows.size()) {
    throw UsageError("there are " + std::to_string(rows.size()) + " rows, but " +
                     std::to_string(probabilities.size()) + " probabilities");
  }
  Symbols& symbols = engine_->symbols();
  if (rows.empty()) return engine_->facts().add_empty(symbols.text(predicate));
  add(read::read_rows(rows, probabilities, name_of_table(predicate), symbols), predicate, key, *engine_);
}

void Program::add_table(std::string_view predicate, ArrowArrayStream& stream, const TableColumns& columns,
                        const Options& options) {
  within_limits(*engine_, options, [&](Context& context) {
    add(read::read_arrow(stream, columns, name_of_table(predicate), context), predicate, columns.key,
        *engine_);
  });
}

void Answers::write(ArrowArrayStream& stream) const {
  write::write_arrow(stream, {data_, &data_->table}, data_->symbols);
}

}  // namespace maybelog
