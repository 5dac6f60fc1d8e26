// Climbs a likelihood.
#pragma once

#include "count/circuit/likelihood.hpp"

namespace maybelog::tasks {

struct Fit {
  std::vector<double> values;
  std::vector<double> history;  ///< The log-likelihood at the start and after each step
  std::size_t passes = 0;       ///< Over all examples
  Stop stopped = Stop::none;
};

/// Starts from `parameters.values`, of which `first` is the expectation. At a limit it returns the best so
/// far.
Fit fit(count::Likelihood& likelihood, const count::Parameters& parameters, const std::vector<bool>& is_fixed,
        count::Likelihood::Expectation first, Budget& budget);

}  // namespace maybelog::tasks
