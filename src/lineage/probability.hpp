#pragma once

#include <algorithm>

#include "maybelog/answers.hpp"

namespace maybelog {

/// What is known of one answer's probability. The default knows nothing.
struct Probability {
  static Probability exact(double value) { return {value, value, value, Kind::exact}; }
  static Probability between(double lower, double upper) {
    return {std::clamp((lower + upper) / 2, lower, upper), lower, upper, Kind::bounds};
  }

  double value = 0.5;
  double lower = 0;
  double upper = 1;
  Kind kind = Kind::bounds;
};

}  // namespace maybelog
