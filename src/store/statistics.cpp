#include "store/statistics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <mutex>

#include "store/relation.hpp"

namespace maybelog {
namespace {

/// Enough to tell a key from a category, in some 10 microseconds a sample.
constexpr std::size_t sample_rows = 1024;
constexpr std::size_t sampled_stretches = 4;
/// A larger table gives this many rows times the root of its size. Hubs that make a join several times as
/// large as its tables are then seen more than once.
constexpr double sampled_rows_per_root = 3;
/// A value stands out if it is seen this often, and has this many times the mean share.
constexpr std::uint32_t min_common_count = 4;
constexpr double min_common_excess = 2;
/// Planning compares the common values of two columns in all pairs.
constexpr std::size_t max_common = 16;
/// Comparing all pairs of a longer run would cost more than hashing its rows.
constexpr Row longest_run = 16;

/// Protects the `measures` of every table.
std::mutex measures_mutex;

struct Count {
  SymbolId value;
  std::uint32_t times;
};

/// The values that `value_at` gives for the positions below `size`, in the order of their first sight.
template <typename ValueAt>
std::vector<Count> tally(std::size_t size, const ValueAt& value_at) {
  Index seen;
  std::vector<Count> counts;
  for (std::size_t i = 0; i < size; ++i) {
    const SymbolId value = value_at(i);
    const std::uint32_t hash = extend_hash(0, value);
    if (const Row known = seen.newest(hash); known != no_row) {
      ++counts[known].times;
    } else {
      seen.add(hash);
      counts.push_back({value, 1});
    }
  }
  return counts;
}

/// By the first-order jackknife of Haas and Stokes: the number of values seen once predicts the number not
/// seen.
double estimate_from_scattered(std::span<const Count> sample, double size, double rows) {
  const auto seen_once = static_cast<double>(std::ranges::count(sample, 1U, &Count::times));
  return size * sample.size() / (size - seen_once + seen_once * size / rows);
}

/// From consecutive rows. Files tend to keep equal values together, where a scattered sample never sees two.
template <typename ValueAt>
double estimate_from_stretches(std::size_t rows, const ValueAt& value_at) {
  double values = 0;
  for (std::size_t stretch = 0; stretch < sampled_stretches; ++stretch) {
    const std::size_t first = (rows - sample_rows) * stretch / (sampled_stretches - 1);
    values += tally(sample_rows, [&](std::size_t i) { return value_at(first + i); }).size();
  }
  return rows * values / (sampled_stretches * sample_rows);
}

/// From one row of each of many equal stretches.
template <typename ValueAt>
Distribution sample_column(std::size_t rows, const ValueAt& value_at) {
  const auto wanted = static_cast<std::size_t>(sampled_rows_per_root * std::sqrt(rows));
  const std::size_t size = std::min(rows, std::max(sample_rows, wanted));
  std::vector<Count> sample = tally(size, [&](std::size_t i) {
    const std::size_t begin = i * rows / size;
    return value_at(begin + scramble(i) % ((i + 1) * rows / size - begin));
  });
  Distribution column{.distinct = estimate_from_scattered(sample, size, rows)};
  if (rows > sampled_stretches * sample_rows)
    column.distinct = std::min(column.distinct, estimate_from_stretches(rows, value_at));

  double equal_pairs = 0;
  for (const Count count : sample) equal_pairs += count.times * (count.times - 1.0);
  column.own_share = std::max(equal_pairs / size / size, 1 / column.distinct);

  if (sample.size() > max_common) {
    const double least = std::max<double>(min_common_count, min_common_excess * size / column.distinct);
    std::erase_if(sample, [&](Count count) { return count.times < least; });
    std::ranges::stable_sort(sample, std::greater{}, &Count::times);
    sample.resize(std::min(sample.size(), max_common));
  }
  std::size_t rare_rows = size;
  for (const Count count : sample) {
    column.common.push_back({count.value, static_cast<double>(count.times) / size});
    rare_rows -= count.times;
  }
  if (size < rows) rare_rows = std::max<std::size_t>(rare_rows, 1);  // The sample may have missed some.
  column.rare_share = rare_rows / std::max(column.distinct - sample.size(), 1.0) / size;
  return column;
}

class HashBits {
 public:
  explicit HashBits(std::size_t bits)
      : words_(std::bit_ceil(std::min(bits, std::size_t{1} << 32) / 64 + 1), 0) {}

  bool has(std::uint32_t hash) const { return (words_[word(hash)] & mask(hash)) == mask(hash); }
  void add(std::uint32_t hash) { words_[word(hash)] |= mask(hash); }

 private:
  std::size_t word(std::uint32_t hash) const { return (hash * std::uint64_t{words_.size()}) >> 32; }
  static std::uint64_t mask(std::uint32_t hash) {
    return std::uint64_t{1} << (hash & 63) | std::uint64_t{1} << (hash >> 6 & 63);
  }

  FlatArray<std::uint64_t> words_;
};

/// True if the rows come in short runs, each with a first value of its own and no row twice. Most tables are
/// listed so, and this reads them almost in sequence. False proves nothing.
bool has_distinct_runs(const Table& table, Pacer pacer) {
  if (table.arity() == 0) return false;
  std::vector<bool> has_run(std::bit_ceil(std::size_t{table.size()} * 16));
  const std::size_t mask = has_run.size() - 1;
  for (Row row = 0, start = 0; row < table.size(); ++row) {
    pacer.step();
    const Tuple tuple = table.row(row);
    if (row == 0 || tuple[0] != table.row(start)[0]) {
      start = row;
      auto is_known = has_run[Symbols::ordinal(tuple[0]) & mask];
      if (is_known) return false;
      is_known = true;
    }
    if (row - start > longest_run) return false;
    for (Row earlier = start; earlier < row; ++earlier) {
      if (std::ranges::equal(table.row(earlier), tuple)) return false;
    }
  }
  return true;
}

// Most tables have no repeats. A Bloom filter of two bytes a row, which stays in the cache where a hash table
// would not, clears nearly all rows; only the rest are compared.
Row find_repeats(const Table& table, Pacer pacer) {
  const auto for_each_hash = [&](const auto& visit) {
    for (Row row = 0; row < table.size(); ++row) {
      pacer.step();
      visit(row, scramble(hash_of(table.row(row))));
    }
  };
  HashBits seen(std::size_t{table.size()} * 16);
  HashBits suspect(std::size_t{table.size()} * 2);
  for_each_hash([&](Row /*row*/, std::uint32_t hash) {
    if (seen.has(hash)) suspect.add(hash);
    seen.add(hash);
  });
  Relation suspects(table.arity());
  Row suspected_rows = 0;
  for_each_hash([&](Row row, std::uint32_t hash) {
    if (!suspect.has(hash)) return;
    suspects.insert(table.row(row));
    ++suspected_rows;
  });
  return suspected_rows - suspects.size();
}

}  // namespace

std::vector<Distribution> sample_columns(Tuple cells, std::uint32_t arity) {
  std::vector<Distribution> columns(arity);
  if (cells.empty()) return columns;
  for (std::uint32_t column = 0; column < arity; ++column) {
    columns[column] =
        sample_column(cells.size() / arity, [&](std::size_t row) { return cells[row * arity + column]; });
  }
  return columns;
}

std::vector<Distribution> sample_columns(const Table& table) {
  const std::lock_guard lock(measures_mutex);
  Table::Measures& measures = table.measures;
  if (std::exchange(measures.columns_at, table.size()) != table.size() || measures.columns.empty())
    measures.columns = sample_columns(table.cells(), table.arity());
  return measures.columns;
}

Row count_repeats(const Table& table, Budget& budget) {
  std::unique_lock lock(measures_mutex);
  if (table.measures.repeats_at == table.size()) return table.measures.repeats;
  lock.unlock();
  const Row repeats = has_distinct_runs(table, Pacer(budget)) ? 0 : find_repeats(table, Pacer(budget));
  lock.lock();
  table.measures.repeats_at = table.size();
  return table.measures.repeats = repeats;
}

}  // namespace maybelog
