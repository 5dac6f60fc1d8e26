// A record of arithmetic on `Number`s, from which a circuit is made.
#pragma once

#include <cstdint>
#include <vector>

#include "lineage/number.hpp"

namespace maybelog {

/// While a tape lives, all arithmetic of its thread on numbers that stem from its inputs is recorded.
class Tape {
 public:
  enum class Operation : std::uint8_t {
    constant,  ///< `left` is a position in `constants()`.
    input,     ///< `left` is the input's number.
    add,
    multiply,
    rest,  ///< 1 minus `left`, a sum of `right` terms, or 0 if that is within their rounding errors
  };
  /// Operands are earlier nodes.
  struct Node {
    Operation operation;
    std::uint32_t left;
    std::uint32_t right;
  };

  Tape();
  Tape(const Tape&) = delete;
  Tape& operator=(const Tape&) = delete;
  ~Tape();

  /// The next input. Its present value only guides heuristics.
  Number add_input(double value);
  /// The node that computes `number`.
  std::uint32_t node_of(Number number);

  std::uint32_t input_count() const { return input_count_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  const std::vector<Number>& constants() const { return constants_; }

  static bool is_recording();
  /// The innermost living tape of this thread.
  static Tape& current();
  std::uint32_t record(Node node);

 private:
  Tape* outer_;
  std::uint32_t input_count_ = 0;
  std::vector<Node> nodes_;
  std::vector<Number> constants_;
};

/// Below this, 1 minus a sum of so many probabilities is taken for a rounding error. One term is exact.
constexpr double rounding_of_sum(std::size_t terms) {
  return terms < 2 ? 0 : static_cast<double>(terms) * 0x1p-53;
}

}  // namespace maybelog
