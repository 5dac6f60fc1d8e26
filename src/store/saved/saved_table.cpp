#include "store/saved/saved_table.hpp"

#include <algorithm>

namespace maybelog {
namespace {

/// A search looks this many places past its hint before it takes on the whole index.
constexpr Row near_places = 64;
/// A value stands out in planning if it has this many times the mean share.
constexpr double common_excess = 2;
/// Whoever saved a choice has checked its sum, and scaled it down to 1 but for rounding.
constexpr double greatest_sum = 1 + 1e-9;

/// The first place from `low` on that does not pass, if all those that pass come first.
template <typename Passes>
Row first_failing(Row low, Row high, const Passes& passes) {
  while (low < high) {
    const Row middle = low + (high - low) / 2;
    if (passes(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// The same in doubling strides, for a place that is probably near `low`.
template <typename Passes>
Row gallop(Row low, Row high, const Passes& passes) {
  for (std::uint64_t stride = 1; stride <= high - low; stride *= 2) {
    const auto probe = static_cast<Row>(low + stride - 1);
    if (!passes(probe)) return first_failing(low, probe, passes);
    low = probe + 1;
  }
  return first_failing(low, high, passes);
}

}  // namespace

std::vector<Distribution> SavedTable::distributions() const {
  std::vector<Distribution> all(arity());
  const double rows = size();
  for (std::uint32_t column = 0; column < arity() && rows > 0; ++column) {
    const saved::ColumnHead& head = columns_[column];
    Distribution& spread = all[column];
    spread.distinct = std::clamp(static_cast<double>(head.distinct), 1.0, rows);
    spread.own_share = std::clamp(static_cast<double>(head.equal_pairs) / rows / rows, 1 / rows, 1.0);
    const double least = head.distinct <= head.common.size() ? 1 : common_excess * rows / spread.distinct;
    double rest = 1;
    for (const auto [code, count] : head.common) {
      if (count < least) break;
      spread.common.push_back({codes_.symbol_of(code), count / rows});
      rest -= count / rows;
    }
    spread.rare_share =
        std::max(rest, 0.0) / std::max(spread.distinct - static_cast<double>(spread.common.size()), 1.0);
  }
  return all;
}

double SavedTable::probability(Row row) const {
  if (!has_coins()) return no_coin;
  const auto probability = file_.element<double>(head_.probabilities, row);
  file_.require(0 <= probability && probability <= 1, "a probability is out of range");
  return probability;
}

// Joins tend to ask for values in rising order, since they come from other indexes.
SavedTable::Stretch SavedTable::find(std::uint32_t column, SymbolId value, Row hint) const {
  const std::optional<saved::Code> code = codes_.code_of(value);
  hint = std::min(hint, size());
  if (!code) return {column, hint, hint};
  const auto is_below = [&](Row place) { return code_at(column, place) < *code; };
  const bool is_near =
      hint > 0 && is_below(hint - 1) && (size() - hint <= near_places || !is_below(hint + near_places));
  const Row begin = is_near ? gallop(hint, size(), is_below) : first_failing(0, size(), is_below);
  return {column, begin, gallop(begin, size(), [&](Row place) { return code_at(column, place) == *code; })};
}

std::array<SavedTable::Stretch, 2> SavedTable::find_between(std::uint32_t column,
                                                            std::optional<SymbolId> from,
                                                            std::optional<SymbolId> to,
                                                            const Symbols& symbols) const {
  const Row integers =
      first_failing(0, size(), [&](Row place) { return code_at(column, place) < saved::first_integer; });
  std::array<Stretch, 2> stretches{{{column, integers, size()}, {column, 0, integers}}};
  for (Stretch& stretch : stretches) {
    const auto place_of = [&](SymbolId bound) {
      return first_failing(stretch.begin, stretch.end,
                           [&](Row place) { return symbols.compare(value_at(column, place), bound) < 0; });
    };
    if (from) stretch.begin = place_of(*from);
    if (to) stretch.end = place_of(*to);
  }
  return stretches;
}

Row SavedTable::find(Tuple tuple) const {
  if (tuple.empty()) return size() > 0 ? 0 : no_row;
  Stretch shortest = find(0, tuple[0]);
  for (std::uint32_t column = 1; column < arity() && shortest.size() > few_places; ++column)
    shortest = std::ranges::min(shortest, find(column, tuple[column]), {}, &Stretch::size);
  for (Row place = shortest.begin; place < shortest.end; ++place) {
    const Row row = row_at(shortest.column, place);
    std::uint32_t column = 0;
    while (column < arity() && cell(row, column) == tuple[column]) ++column;
    if (column == arity()) return row;
  }
  return no_row;
}

void SavedTable::load(Row begin, Row end, Table& table, const Symbols& symbols, Budget& budget) const {
  const auto run_at = [&](Row position) { return file_.element<saved::Run>(head_.runs, position); };
  const auto run_count = static_cast<Row>(std::min<std::uint64_t>(head_.run_count, size()));
  Row next_run =
      first_failing(0, run_count, [&](Row position) { return run_at(position).first_row <= begin; });
  file_.require(next_run > 0 || begin == end, "a row has no origin");
  std::vector<SymbolId> tuple(arity());
  Pacer pacer(budget);
  for (Row row = begin; row < end; ++next_run) {
    const saved::Run run = run_at(next_run - 1);
    const SymbolId file = codes_.symbol_of(run.file);
    file_.require(symbols.kind(file) == SymbolKind::text, "a row has no origin");
    for (const Row last = next_run < run_count ? std::min(end, run_at(next_run).first_row) : end; row < last;
         ++row) {
      pacer.step();
      for (std::uint32_t column = 0; column < arity(); ++column) tuple[column] = cell(row, column);
      const std::uint32_t choice =
          has_choices() ? file_.element<std::uint32_t>(head_.choices, row) : no_choice;
      file_.require(choice == no_choice || choice < choice_count(), "a choice is missing");
      table.add(tuple, probability(row), {file, run.line == 0 ? 0 : run.line + (row - run.first_row)},
                choice);
    }
  }
}

std::shared_ptr<Table> SavedTable::loaded(const Symbols& symbols, Budget& budget) const {
  const std::lock_guard lock(loading_);
  if (loaded_ != nullptr) return loaded_;
  auto table = std::make_shared<Table>(arity());
  load(0, size(), *table, symbols, budget);
  if (has_choices()) check_choices(*table);
  return loaded_ = std::move(table);
}

void SavedTable::check_choices(const Table& table) const {
  std::vector<double> sums(choice_count());
  for (Row row = 0; row < table.size(); ++row) {
    if (table.choice(row) != no_choice)
      file_.require((sums[table.choice(row)] += table.probability(row)) <= greatest_sum,
                    "a choice exceeds 1");
  }
}

}  // namespace maybelog
