// The state of a sweep: all that the edges passed so far mean for those to come, as a matrix of bits.
//
// A node has a row while edges into it are still to come, and a column while edges out of it are. A bit says
// that open edges lead from the row's node to the column's. The source has a row too, which lists the nodes
// that hold, and the target has a column. A state is two vector registers, and an edge a few instructions.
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
  static constexpr Columns target = 1U << (size - 1);

  Columns row(unsigned index) const { return index < half ? low_[index] : high_[index - half]; }
  void set_row(unsigned index, Columns columns) {
    if (index < half) {
      low_[index] = columns;
    } else {
      high_[index - half] = columns;
    }
  }
  Columns holding() const { return low_[source_row]; }
  Columns used_columns() const {
    const auto words = std::bit_cast<std::array<std::uint64_t, 2>>(low_ | high_);
    std::uint64_t bits = words[0] | words[1];
    bits |= bits >> 32;
    return static_cast<Columns>(bits | bits >> 16);
  }

  /// All bits of the rows that have one of `columns`.
  State rows_with(Columns columns) const {
    return {std::bit_cast<Rows>((low_ & columns) != 0), std::bit_cast<Rows>((high_ & columns) != 0)};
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
