// What the edges under a table mean for all the others, as a matrix of bits.
//
// Each node on the frontier has a row and the column of the same number. A bit says that open edges lead from
// the row's node to the column's. The source has a row too, which lists the nodes that it reaches. A state is
// two vector registers, and closing it over one node takes a few instructions.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace maybelog::count::sweep {

class State {
 public:
  using Columns = std::uint16_t;

  static constexpr int size = 16;
  static constexpr unsigned source_row = 0;
  static constexpr int most_nodes = size - 1;

  Columns row(unsigned index) const { return index < half ? low_[index] : high_[index - half]; }
  void set_row(unsigned index, Columns columns) {
    if (index < half) {
      low_[index] = columns;
    } else {
      high_[index - half] = columns;
    }
  }
  Columns reached() const { return low_[source_row]; }
  Columns used_columns() const {
    const auto words = std::bit_cast<std::array<std::uint64_t, 2>>(low_ | high_);
    std::uint64_t bits = words[0] | words[1];
    bits |= bits >> 32;
    return static_cast<Columns>(bits | bits >> 16);
  }

  /// All bits of the rows that have this column.
  State rows_with(unsigned column) const {
    const auto bit = static_cast<Columns>(1U << column);
    return {std::bit_cast<Rows>((low_ & bit) == bit), std::bit_cast<Rows>((high_ & bit) == bit)};
  }

  friend State operator|(const State& left, const State& right) {
    return {left.low_ | right.low_, left.high_ | right.high_};
  }
  friend State operator&(const State& left, const State& right) {
    return {left.low_ & right.low_, left.high_ & right.high_};
  }
  /// The same columns of every row.
  State operator&(Columns columns) const { return {low_ & columns, high_ & columns}; }
  State operator~() const { return {~low_, ~high_}; }

  bool operator==(const State& other) const {
    const auto words =
        std::bit_cast<std::array<std::uint64_t, 2>>((low_ ^ other.low_) | (high_ ^ other.high_));
    return (words[0] | words[1]) == 0;
  }
  std::uint64_t hash() const {
    const auto words = std::bit_cast<std::array<std::uint64_t, 4>>(*this);
    const std::uint64_t bits =
        words[0] * 0x9E3779B97F4A7C15U + std::rotl(words[1] * 0xBF58476D1CE4E5B9U, 16) +
        std::rotl(words[2] * 0x94D049BB133111EBU, 32) + std::rotl(words[3] * 0xD6E8FEB86659FD93U, 48);
    return (bits ^ bits >> 29) * 0x9E3779B97F4A7C15U;
  }

  State() = default;
  /// Has `columns` in the source's row, and nothing else.
  explicit State(Columns columns) : low_{columns} {}

 private:
  static constexpr unsigned half = size / 2;
  using Rows = Columns __attribute__((vector_size(half * sizeof(Columns))));

  State(Rows low, Rows high) : low_(low), high_(high) {}

  Rows low_{};
  Rows high_{};
};

}  // namespace maybelog::count::sweep
