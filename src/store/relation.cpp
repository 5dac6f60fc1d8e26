#include "store/relation.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "store/statistics.hpp"

namespace maybelog {
namespace {

/// Rows hashed ahead of their insertion into an index, and between two looks at the budget.
constexpr Row block_rows = 2048;

}  // namespace

Relation::Relation(std::uint32_t arity) : arity_(arity) {}

Relation::Relation(const Table& table) : arity_(table.arity()), size_(table.size()), table_(&table) {
  if (!table.has_coins()) {
    certain_count_ = size_;
    return;
  }
  for (Row row = 0; row < table.end_of_certain(); ++row) {
    if (table.probability(row) == no_coin) make_certain(row);
  }
}

Row Relation::find(Tuple tuple, Budget& budget) {
  if (table_ == nullptr) return find_in(rows_, tuple, hash_of(tuple));
  Columns all(arity_);
  std::iota(all.begin(), all.end(), 0);
  const Index& rows = index(all);
  update_index(all, budget);
  return find_in(rows, tuple, hash_of(tuple));
}

void Relation::make_certain(Row row) {
  if (row >= certain_.size()) certain_.resize(std::size_t{row} + 1, false);
  certain_count_ += certain_[row] ? 0 : 1;
  certain_[row] = true;
}

bool Relation::has_index(const Columns& columns) const {
  return is_whole_tuple(columns) || std::ranges::count(indexes_, columns, &ColumnIndex::columns) > 0;
}

const Index& Relation::index(const Columns& columns) {
  assert(std::ranges::is_sorted(columns));
  if (is_whole_tuple(columns)) return rows_;
  if (!has_index(columns)) indexes_.push_back({columns, {}});
  return std::ranges::find(indexes_, columns, &ColumnIndex::columns)->index;
}

void Relation::update_index(const Columns& columns, Budget& budget) {
  if (is_whole_tuple(columns)) return;
  Index& index = std::ranges::find(indexes_, columns, &ColumnIndex::columns)->index;
  std::array<std::uint32_t, block_rows> hashes;
  while (index.size() < size_) {
    const Row first = index.size();
    const Row count = std::min(block_rows, size_ - first);
    if (count == block_rows) budget.check();
    budget.check_room(index.bytes_to_add(count));
    for (Row i = 0; i < count; ++i) hashes[i] = hash_of(row(first + i), columns);
    for (Row i = 0; i < count; ++i) {
      if (i + Index::lookahead < count) index.prefetch(hashes[i + Index::lookahead]);
      index.add(hashes[i]);
    }
  }
}

void Relation::drop_indexes() {
  rows_ = {};
  indexes_.clear();
}

const Distribution& Relation::distribution(std::uint32_t column) {
  if (distributions_.empty() || size_ / 2 > size_when_sampled_) {
    distributions_ = table_ != nullptr ? sample_columns(*table_) : sample_columns(cells(), arity_);
    size_when_sampled_ = size_;
  }
  return distributions_[column];
}

}  // namespace maybelog
