#include "read/tables/rows.hpp"

#include <cmath>

#include <fmt/core.h>

#include "read/tables/columns.hpp"
#include "store/relation.hpp"

namespace maybelog::read {
namespace {

/// What a softmax over some thousands of classes may be off by, in single precision.
constexpr double rounding_allowance = 1e-5;

[[noreturn]] void fail_row(const std::string& name, std::size_t line, std::string_view cause,
                           std::string hint = {}) {
  throw InputError({name, line}, fmt::format("row {}: {}", line, cause), std::move(hint));
}

SymbolId symbol_of(const Value& value, const std::string& name, std::size_t line, Symbols& symbols) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return symbols.integer(*integer);
  if (const auto* real = std::get_if<double>(&value)) {
    if (!std::isfinite(*real)) fail_row(name, line, fmt::format("{} is no constant", *real));
    return symbols.real(*real);
  }
  const auto& text = std::get<std::string>(value);
  if (text.size() > max_symbol_bytes) fail_row(name, line, "a text is longer than 16 MB");
  return symbols.text(text);
}

}  // namespace

Table read_rows(std::span<const std::vector<Value>> rows, std::span<const double> probabilities,
                const std::string& name, Symbols& symbols) {
  assert(!rows.empty() && (probabilities.empty() || probabilities.size() == rows.size()));
  const std::size_t arity = rows[0].size();
  if (arity > max_arity) fail_row(name, 1, fmt::format("a predicate has at most {} arguments", max_arity));
  FlatArray<SymbolId> cells;
  for (std::size_t line = 1; line <= rows.size(); ++line) {
    const std::vector<Value>& row = rows[line - 1];
    if (row.size() != arity)
      fail_row(name, line,
               fmt::format("it has {}, but the first has {}", counted(row.size(), "value"), arity));
    for (const Value& value : row) cells.push_back(symbol_of(value, name, line, symbols));
    if (const double chance = probabilities.empty() ? 1 : probabilities[line - 1];
        !(chance >= 0 && chance <= 1))
      fail_row(name, line, fmt::format("the probability {} is not between 0 and 1", chance));
  }
  Table table(arity);
  table.add_rows(rows.size(), cells, probabilities, {symbols.text(name), 1});
  return table;
}

std::uint32_t form_choices(Table& table, std::size_t key, const std::string& name) {
  if (key > table.arity())
    throw UsageError(fmt::format("the key is {}, but a row has {}", key, counted(table.arity(), "argument")));
  if (table.size() > 0 && !table.has_coins())
    throw UsageError("rows that exclude each other need probabilities");
  Relation keys(key);
  std::vector<Row> choices;
  std::vector<double> sums;
  for (Row row = 0; row < table.size(); ++row) {
    const Row choice = choices.emplace_back(keys.insert(table.row(row).first(key)));
    sums.resize(keys.size());
    if ((sums[choice] += table.probability(row)) <= 1 + rounding_allowance) continue;
    fail_row(name, row + std::size_t{1},
             fmt::format("with this row, those of its key add up to {:.10g}, more than 1", sums[choice]),
             "rows with one key exclude each other; give independent rows no key");
  }
  Table grouped(table.arity());
  table.for_each_origin([&](Row row, Origin origin) {
    grouped.add(table.row(row), table.probability(row) / std::max(sums[choices[row]], 1.0), origin,
                choices[row]);
  });
  table = std::move(grouped);
  return keys.size();
}

}  // namespace maybelog::read
