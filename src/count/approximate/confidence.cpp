// Chernoff's bound: n trials stray to an observed rate with probability at most exp(-n * divergence). It
// holds for every n, and unlike Hoeffding's it gives narrower intervals near 0 and 1.
#include "count/approximate/confidence.hpp"

#include <cmath>

namespace maybelog::count::approximate {
namespace {

constexpr int halvings = 50;

/// Kullback and Leibler's.
double divergence(double observed, double rate) {
  const auto part = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0;
  };
  return part(observed, rate) + part(1 - observed, 1 - rate);
}

/// Where the divergence reaches `limit`, between the observed rate and `far`. It errs towards `far`.
double farthest_plausible(double observed, double far, double limit) {
  double near = observed;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = (near + far) / 2;
    (divergence(observed, middle) <= limit ? near : far) = middle;
  }
  return far;
}

}  // namespace

Estimate estimate_rate(Tally tally, double risk) {
  if (tally.trials == 0) return {0.5, 0, 1};
  const auto trials = static_cast<double>(tally.trials);
  const double observed = static_cast<double>(tally.hits) / trials;
  const double limit = -std::log(risk / 2) / trials;
  return {observed, farthest_plausible(observed, 0, limit), farthest_plausible(observed, 1, limit)};
}

}  // namespace maybelog::count::approximate
