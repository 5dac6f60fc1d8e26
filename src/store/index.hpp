// Finds rows by a hash of some of their columns.
//
// Each hash has one slot, which names its newest row, and each row names the one before it. So adding a row
// is one probe, never reads a tuple, and leaves the rows of a key in an order that no hash affects. Rows with
// other keys may share a hash: whoever walks a chain compares the columns.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "base/flat_array.hpp"
#include "store/table.hpp"

namespace maybelog {

inline constexpr Row no_row = std::numeric_limits<Row>::max();

using Columns = std::vector<std::uint32_t>;

/// Folds one more value into a key's hash, which starts at 0. Keys of one value never collide.
inline std::uint32_t extend_hash(std::uint32_t hash, SymbolId value) {
  hash = (hash ^ index_of(value)) * 0x9E3779B1U;
  return (hash ^ hash >> 15) * 0x85EBCA6BU;
}

inline std::uint32_t hash_of(Tuple key) {
  std::uint32_t hash = 0;
  for (const SymbolId value : key) hash = extend_hash(hash, value);
  return hash;
}

inline std::uint32_t hash_of(Tuple row, const Columns& columns) {
  std::uint32_t hash = 0;
  for (const std::uint32_t column : columns) hash = extend_hash(hash, row[column]);
  return hash;
}

class Index {
 public:
  /// How many rows ahead a loop should prefetch, so that as many cache misses overlap.
  static constexpr std::size_t lookahead = 16;

  /// The number of rows added. Rows are added in order, from 0.
  Row size() const { return static_cast<Row>(earlier_.size()); }
  Row newest(std::uint32_t hash) const { return slots_.empty() ? no_row : slots_[find(hash)].row; }
  Row earlier(Row row) const { return earlier_[row]; }

  [[gnu::always_inline]] void prefetch(std::uint32_t hash) const {
    __builtin_prefetch(slots_.data() + home(hash));
  }
  void add(std::uint32_t hash) {
    if (keys_ >= slots_.size() / 8 * 5) [[unlikely]]
      reserve(keys_ + 1);
    Slot& slot = slots_[find(hash)];
    keys_ += slot.row == no_row ? 1 : 0;
    earlier_.push_back(slot.row);
    slot = {hash, size() - 1};
  }

  void reserve(std::size_t keys);
  /// The most that adding this many rows can allocate at once.
  std::size_t bytes_to_add(std::size_t rows) const;

 private:
  struct Slot {
    std::uint32_t hash;
    Row row;
  };

  // The top bits of the hash place a slot, so that growing the table reads and writes almost in sequence.
  std::size_t home(std::uint32_t hash) const { return (hash * std::uint64_t{slots_.size()}) >> 32; }
  std::size_t find(std::uint32_t hash) const {
    std::size_t at = home(hash);
    while (slots_[at].row != no_row && slots_[at].hash != hash) at = (at + 1) & (slots_.size() - 1);
    return at;
  }
  std::size_t slots_for(std::size_t keys) const;

  FlatArray<Slot> slots_;
  FlatArray<Row> earlier_;
  std::size_t keys_ = 0;
};

}  // namespace maybelog
