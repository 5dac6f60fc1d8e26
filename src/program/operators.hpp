// The operators of ProbLog's syntax. The reader and the printer share this one table, so that they agree.
#pragma once

#include <cstdint>
#include <string_view>

namespace maybelog {

/// As in Prolog, an operator of lower priority binds more tightly.
struct Operator {
  enum class Grouping : std::uint8_t { none, left, right };

  std::string_view name;
  int infix = 0;  ///< Its priority between two operands, or 0
  Grouping grouping = Grouping::none;
  int prefix = 0;  ///< Its priority before one operand, or 0

  /// The highest priority that each operand may have without parentheses.
  int left_limit() const { return grouping == Grouping::left ? infix : infix - 1; }
  int right_limit() const { return grouping == Grouping::right ? infix : infix - 1; }
};

inline constexpr int power_priority = 200;
inline constexpr int comparison_priority = 700;
inline constexpr int comma_priority = 1000;
inline constexpr int clause_priority = 1200;

/// Null if `name` is no operator.
const Operator* find_operator(std::string_view name);

}  // namespace maybelog
