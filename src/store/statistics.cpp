#include "store/statistics.hpp"

#include <algorithm>
#include <bit>
#include <mutex>

#include "store/relation.hpp"

namespace maybelog {
namespace {

/// Enough to tell a key from a category, in some 10 microseconds a sample.
constexpr std::size_t sample_rows = 1024;
constexpr std::size_t sampled_stretches = 4;
/// Comparing all pairs of a longer run would cost more than hashing its rows.
constexpr Row longest_run = 16;

/// Protects the `measures` of every table.
std::mutex measures_mutex;

struct Tally {
  double values = 0;
  double seen_once = 0;
};

/// Counts the values that `value_at` gives for the positions below `size`.
template <typename ValueAt>
Tally tally(std::size_t size, const ValueAt& value_at) {
  Index seen;
  Tally tally;
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint32_t hash = extend_hash(0, value_at(i));
    const Row last = seen.newest(hash);
    tally.values += last == no_row ? 1 : 0;
    tally.seen_once += last == no_row ? 1 : seen.earlier(last) == no_row ? -1 : 0;
    seen.add(hash);
  }
  return tally;
}

/// From one row of each of many equal stretches, by the first-order jackknife of Haas and Stokes: the number
/// of values seen once predicts the number not seen.
template <typename ValueAt>
double estimate_from_scattered(std::size_t rows, const ValueAt& value_at) {
  const std::size_t size = std::min(rows, sample_rows);
  const Tally sample = tally(size, [&](std::size_t i) {
    const std::size_t begin = i * rows / size;
    return value_at(begin + scramble(i) % ((i + 1) * rows / size - begin));
  });
  return size * sample.values / (size - sample.seen_once + sample.seen_once * size / rows);
}

/// From consecutive rows. Files tend to keep equal values together, where a scattered sample never sees two.
template <typename ValueAt>
double estimate_from_stretches(std::size_t rows, const ValueAt& value_at) {
  double values = 0;
  for (std::size_t stretch = 0; stretch < sampled_stretches; ++stretch) {
    const std::size_t first = (rows - sample_rows) * stretch / (sampled_stretches - 1);
    values += tally(sample_rows, [&](std::size_t i) { return value_at(first + i); }).values;
  }
  return rows * values / (sampled_stretches * sample_rows);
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

std::vector<double> estimate_distinct(Tuple cells, std::uint32_t arity) {
  std::vector<double> distinct(arity, 1);
  if (cells.empty()) return distinct;
  const std::size_t rows = cells.size() / arity;
  for (std::uint32_t column = 0; column < arity; ++column) {
    const auto value_at = [&](std::size_t row) { return cells[row * arity + column]; };
    distinct[column] = estimate_from_scattered(rows, value_at);
    if (rows > sampled_stretches * sample_rows)
      distinct[column] = std::min(distinct[column], estimate_from_stretches(rows, value_at));
  }
  return distinct;
}

std::vector<double> estimate_distinct(const Table& table) {
  const std::lock_guard lock(measures_mutex);
  Table::Measures& measures = table.measures;
  if (std::exchange(measures.distinct_at, table.size()) != table.size() || measures.distinct.empty())
    measures.distinct = estimate_distinct(table.cells(), table.arity());
  return measures.distinct;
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
