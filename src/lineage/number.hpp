// The numbers that every exact method counts with.
//
// They have a double's precision but do not underflow, however long the evidence. They are only added and
// multiplied: with nothing subtracted, a result is as accurate relative to its size as its inputs are. And
// if inputs are on a `Tape`, the same arithmetic records itself there as a circuit.
#pragma once

#include <cstdint>
#include <span>

namespace maybelog {

/// Never negative.
class Number {
 public:
  constexpr Number() = default;
  explicit Number(double value) : mantissa_(value) {
    if (value < smallest_mantissa) normalise();
  }
  static constexpr Number one() { return {1, 0, 0}; }
  /// `value * 2^exponent`
  static Number scaled(double value, std::int64_t exponent);

  /// The nearest double, which may be 0.
  double to_double() const { return scale_ == 0 ? mantissa_ : ratio(*this, one()); }
  /// Only if it is 0 whatever the inputs of a tape are, so that a term may be skipped.
  bool is_zero() const { return mantissa_ == 0 && node_ == 0; }
  bool is_recorded() const { return node_ != 0; }

  /// Of a number that is not 0. It is not recorded.
  Number reciprocal() const { return {1 / mantissa_, -scale_, 0}; }

  friend Number operator+(Number left, Number right) {
    if (left.scale_ != right.scale_ || (left.node_ | right.node_) != 0) [[unlikely]] {
      return add_in_general(left, right);
    }
    return {left.mantissa_ + right.mantissa_, left.scale_, 0};
  }
  friend Number operator*(Number left, Number right) {
    Number product{left.mantissa_ * right.mantissa_, left.scale_ + right.scale_, 0};
    if (product.mantissa_ < smallest_mantissa || product.mantissa_ > largest_mantissa) [[unlikely]] {
      product.normalise();
    }
    if ((left.node_ | right.node_) != 0) [[unlikely]] {
      product.node_ = record_product(left, right);
    }
    return product;
  }
  Number& operator+=(Number other) { return *this = *this + other; }
  Number& operator*=(Number other) { return *this = *this * other; }

  friend double ratio(Number numerator, Number denominator);
  friend bool operator<(Number left, Number right);
  /// 1 minus the sum of `parts`, or 0 if that is within their rounding errors. The one subtraction.
  friend Number rest_of(std::span<const Number> parts);

 private:
  friend class Tape;

  /// The product of two mantissas is far from both ends of a double's range.
  static constexpr int scale_bits = 256;
  static constexpr double smallest_mantissa = 0x1p-256;
  static constexpr double largest_mantissa = 0x1p256;

  constexpr Number(double mantissa, std::int32_t scale, std::uint32_t node)
      : mantissa_(mantissa), scale_(scale), node_(node) {}
  void normalise();
  static Number add_in_general(Number left, Number right);
  static std::uint32_t record_product(Number left, Number right);

  double mantissa_ = 0;
  std::int32_t scale_ = 0;  ///< The value is `mantissa_ * 2^(scale_bits * scale_)`.
  std::uint32_t node_ = 0;  ///< On this thread's tape, or 0 for a constant
};

double ratio(Number numerator, Number denominator);
Number rest_of(std::span<const Number> parts);

/// The probabilities that something holds and that it does not, each accurate on its own.
struct Chance {
  static constexpr Chance never() { return {Number(), Number::one()}; }
  static constexpr Chance always() { return {Number::one(), Number()}; }
  static Chance of(Number yes) { return {yes, rest_of({&yes, 1})}; }

  Chance operator!() const { return {no, yes}; }

  Number yes;
  Number no;
};

/// Of two independent events.
inline Chance both(const Chance& first, const Chance& second) {
  return {first.yes * second.yes, first.no + first.yes * second.no};
}
inline Chance either(const Chance& first, const Chance& second) {
  return !both(!first, !second);
}

}  // namespace maybelog
