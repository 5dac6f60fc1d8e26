#include "lineage/number.hpp"

#include <algorithm>
#include <cmath>

#include "lineage/tape.hpp"

namespace maybelog {
namespace {

/// Sixteen steps of scale take any mantissa out of a double's range.
double rescaled(double mantissa, std::int64_t steps, int bits_per_step) {
  return std::ldexp(mantissa, static_cast<int>(std::clamp<std::int64_t>(steps, -16, 16)) * bits_per_step);
}

}  // namespace

Number Number::scaled(double value, std::int64_t exponent) {
  int own_exponent = 0;
  const double fraction = std::frexp(value, &own_exponent);
  exponent += own_exponent;
  Number result{std::ldexp(fraction, static_cast<int>(exponent % scale_bits)),
                static_cast<std::int32_t>(exponent / scale_bits), 0};
  result.normalise();
  return result;
}

void Number::normalise() {
  if (mantissa_ <= 0) {
    mantissa_ = 0;
    scale_ = 0;
    return;
  }
  for (; mantissa_ < smallest_mantissa; --scale_) mantissa_ *= largest_mantissa;
  for (; mantissa_ > largest_mantissa; ++scale_) mantissa_ *= smallest_mantissa;
}

Number Number::add_in_general(Number left, Number right) {
  if (left.is_zero()) return right;
  if (right.is_zero()) return left;
  if (left.mantissa_ == 0 || (right.mantissa_ != 0 && left.scale_ < right.scale_)) std::swap(left, right);
  Number sum{left.mantissa_ + rescaled(right.mantissa_, right.scale_ - left.scale_, scale_bits), left.scale_,
             0};
  if (left.is_recorded() || right.is_recorded()) {
    Tape& tape = Tape::current();
    sum.node_ = tape.record({Tape::Operation::add, tape.node_of(left), tape.node_of(right)});
  }
  return sum;
}

std::uint32_t Number::record_product(Number left, Number right) {
  if (right.is_recorded()) std::swap(left, right);
  if (right.is_zero()) return 0;
  if (!right.is_recorded() && right.mantissa_ == 1 && right.scale_ == 0) return left.node_;
  Tape& tape = Tape::current();
  return tape.record({Tape::Operation::multiply, tape.node_of(left), tape.node_of(right)});
}

double ratio(Number numerator, Number denominator) {
  return rescaled(numerator.mantissa_ / denominator.mantissa_,
                  std::int64_t{numerator.scale_} - denominator.scale_, Number::scale_bits);
}

bool operator<(Number left, Number right) {
  if (left.scale_ == right.scale_ || left.mantissa_ == 0 || right.mantissa_ == 0) {
    return left.mantissa_ < right.mantissa_;
  }
  return ratio(left, right) < 1;
}

Number rest_of(std::span<const Number> parts) {
  Number sum;
  for (const Number part : parts) sum += part;
  const double difference = 1 - sum.to_double();
  Number rest(difference > rounding_of_sum(parts.size()) ? difference : 0);
  if (sum.is_recorded()) {
    rest.node_ =
        Tape::current().record({Tape::Operation::rest, sum.node_, static_cast<std::uint32_t>(parts.size())});
  }
  return rest;
}

}  // namespace maybelog
