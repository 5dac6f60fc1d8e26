#include "store/statistics.hpp"

#include <algorithm>
#include <bit>

#include "store/relation.hpp"

namespace maybelog {
namespace {

/// Enough to tell a key from a category, in some 30 microseconds a column.
constexpr std::size_t sample_rows = 1024;
constexpr Row rows_between_checks = 1 << 16;

/// One row from each of `count` equal stretches, at an offset that follows no period of the data.
std::size_t sampled_row(std::size_t i, std::size_t count, std::size_t rows) {
  const std::size_t begin = i * rows / count;
  return begin + extend_hash(0, id_at<SymbolId>(i)) % ((i + 1) * rows / count - begin);
}

/// The first-order jackknife of Haas and Stokes: values seen once speak for those not seen.
double extrapolate(std::vector<SymbolId>& sample, std::size_t rows) {
  std::ranges::sort(sample);
  double seen = 0;
  double seen_once = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (i > 0 && sample[i] == sample[i - 1]) continue;
    ++seen;
    if (i + 1 == sample.size() || sample[i] != sample[i + 1]) ++seen_once;
  }
  const auto size = static_cast<double>(sample.size());
  return size * seen / (size - seen_once + seen_once * size / static_cast<double>(rows));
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

}  // namespace

std::vector<double> estimate_distinct(Tuple cells, std::uint32_t arity) {
  std::vector<double> distinct(arity, 1);
  if (cells.empty()) return distinct;
  const std::size_t rows = cells.size() / arity;
  std::vector<SymbolId> sample(std::min(rows, sample_rows));
  for (std::uint32_t column = 0; column < arity; ++column) {
    for (std::size_t i = 0; i < sample.size(); ++i) {
      sample[i] = cells[sampled_row(i, sample.size(), rows) * arity + column];
    }
    distinct[column] = extrapolate(sample, rows);
  }
  return distinct;
}

// Most tables have no repeats. A filter of two bytes a row, which stays in the cache where a hash table would
// not, clears nearly all rows; only the rest are compared.
Row count_repeats(const Table& table, Budget& budget) {
  const auto for_each_hash = [&](const auto& visit) {
    for (Row row = 0; row < table.size(); ++row) {
      if ((row + 1) % rows_between_checks == 0) budget.check();
      visit(row, hash_of(table.row(row)));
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
    suspects.insert(table.row(row), hash);
    ++suspected_rows;
  });
  return suspected_rows - suspects.size();
}

}  // namespace maybelog
