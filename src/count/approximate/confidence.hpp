#pragma once

#include <cstdint>

namespace maybelog::count::approximate {

struct Tally {
  std::uint64_t hits = 0;
  std::uint64_t trials = 0;
};

struct Estimate {
  double value;
  double lower;
  double upper;
};

/// The rate of hits, and an interval that misses the true rate with probability at most `risk`.
Estimate estimate_rate(Tally tally, double risk);

}  // namespace maybelog::count::approximate
