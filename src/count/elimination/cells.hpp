// The numbers of one table.
#pragma once

#include <algorithm>
#include <cmath>
#include <exception>
#include <limits>

#include "base/flat_array.hpp"
#include "lineage/number.hpp"

namespace maybelog::count::elimination {

/// Some table's numbers lie too far apart for doubles.
struct OutOfRange : std::exception {};

/// These are slow, but they never underflow, and they can record a circuit.
struct WideCells {
  using Value = Number;

  void add(std::uint32_t cell, Number weight) { values[cell] += weight; }
  void finish_product(const WideCells& /*first*/, const WideCells& /*second*/, double /*terms*/) {}
  Number at(std::uint32_t cell) const { return values[cell]; }

  FlatArray<Number> values;
};

/// Doubles that share a power of two. They are kept so near to 1 that no product of two can underflow, or
/// else `OutOfRange` is thrown. So nothing is lost in silence, however small it is.
class ScaledCells {
 public:
  using Value = double;

  void add(std::uint32_t cell, Number weight) {
    const double value = weight.to_double();
    if (value < least_allowed) throw OutOfRange();
    values[cell] += value;
    least_ = std::min(least_, value);
  }
  /// Each cell has become a sum of at most so many products.
  void finish_product(const ScaledCells& first, const ScaledCells& second, double terms) {
    exponent_ = first.exponent_ + second.exponent_;
    least_ = first.least_ * second.least_;
    most_ = first.most_ * second.most_ * terms;
    if (least_ < least_allowed || most_ > 1 / least_allowed) rescale();
  }
  Number at(std::uint32_t cell) const { return Number::scaled(values[cell], exponent_); }

  FlatArray<double> values;

 private:
  static constexpr double least_allowed = 0x1p-480;

  void rescale() {
    double least = std::numeric_limits<double>::max();
    double most = 0;
    for (const double value : values) {
      least = std::min(least, value > 0 ? value : least);
      most = std::max(most, value);
    }
    if (most == 0) least = most = 1;
    const int middle = (std::ilogb(least) + std::ilogb(most)) / 2;
    const double factor = std::ldexp(1, -middle);
    for (double& value : values) value *= factor;
    exponent_ += middle;
    least_ = least * factor;
    most_ = most * factor;
    if (least_ < least_allowed || most_ > 1 / least_allowed) throw OutOfRange();
  }

  std::int64_t exponent_ = 0;
  /// Bounds on the values that are not 0. They spare most tables a look at all their values.
  double least_ = 1;
  double most_ = 2;
};

}  // namespace maybelog::count::elimination
