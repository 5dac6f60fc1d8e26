// EM, accelerated as in Varadhan and Roland's SQUAREM: two steps of EM show a direction and how it bends, and
// a leap follows that curve far beyond them. No values are taken unless they are at least as likely as the
// last.
#include "tasks/learn/fit.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace maybelog::tasks {
namespace {

/// A round that gains less than this share of the log-likelihood is the last. Where EM crawls, what is
/// left to gain is then far less than the examples can tell apart.
constexpr double least_gain = 1e-10;
/// The longest leap grows by this factor while leaps succeed, and shrinks by it when one fails.
constexpr double leap_growth = 4;
/// A leap leaves each value at least this share of itself, since EM cannot come back from 0.
constexpr double least_share_kept = 0.01;
/// Arithmetic is very slow on products of smaller values, and no likelihood could tell.
constexpr double least_value = 1e-30;
/// A value that all the examples together use less often than this is on its way to 0.
constexpr double least_count = 1e-6;

class Fitter {
 public:
  Fitter(count::Likelihood& likelihood, const count::Parameters& parameters,
         const std::vector<bool>& is_fixed, count::Likelihood::Expectation first, Budget& budget)
      : likelihood_(likelihood),
        parameters_(parameters),
        is_fixed_(is_fixed),
        budget_(budget),
        counts_(std::move(first.counts)),
        fit_{parameters.values, {first.log_likelihood}, 1} {}

  Fit run() {
    try {
      for (double before = -HUGE_VAL; score() - before > least_gain * std::max(1.0, -score());) {
        before = score();
        run_round();
      }
      std::vector<double> clear = counts_;
      std::ranges::replace_if(
          clear, [](double count) { return count < least_count; }, 0);
      try_values(normalised(std::move(clear)));
    } catch (const Stopped& stopped) {
      fit_.stopped = stopped.reason;
    }
    return std::move(fit_);
  }

 private:
  double score() const { return fit_.history.back(); }

  void run_round() {
    const std::vector<double> start = fit_.values;
    if (!try_values(em_step())) return;
    const std::vector<double> once = fit_.values;
    const std::vector<double> twice = em_step();
    const auto pace = [&](std::size_t at) { return once[at] - start[at]; };
    const auto bend = [&](std::size_t at) { return twice[at] - once[at] - pace(at); };
    double paces = 0;
    double bends = 0;
    for (std::size_t at = 0; at < start.size(); ++at) {
      paces += pace(at) * pace(at);
      bends += bend(at) * bend(at);
    }
    const double length =
        bends > 0 ? std::clamp(std::sqrt(paces / bends), 1.0, longest_leap_) : longest_leap_;
    std::vector<double> leap(start.size());
    for (std::size_t at = 0; at < start.size(); ++at)
      leap[at] = std::max(start[at] + 2 * length * pace(at) + length * length * bend(at),
                          least_share_kept * twice[at]);

    // A leap often lands beside the ridge, and one step of EM brings it back.
    leap = normalised(std::move(leap));
    count::Likelihood::Expectation there = expect(leap);
    if (!there.impossible && try_values(em_step(there.counts, leap))) {
      if (length == longest_leap_) longest_leap_ *= leap_growth;
    } else {
      longest_leap_ = std::max(1.0, length / leap_growth);
      try_values(twice);
    }
  }

  std::vector<double> em_step() const { return em_step(counts_, fit_.values); }
  std::vector<double> em_step(const std::vector<double>& counts, const std::vector<double>& from) const {
    std::vector<double> values = normalised(counts);
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (!is_fixed_[at] && from[at] > 0) values[at] = std::max(values[at], least_value);
    }
    return values;
  }

  /// Shares out, within each run, what its fixed values leave. A run without weight stays as it is.
  std::vector<double> normalised(std::vector<double> weights) const {
    for (std::size_t run = 0; run + 1 < parameters_.starts.size(); ++run) {
      const std::size_t first = parameters_.starts[run];
      const std::size_t end = parameters_.starts[run + 1];
      double mass = 1;
      double sum = 0;
      for (std::size_t at = first; at < end; ++at) {
        mass -= is_fixed_[at] ? fit_.values[at] : 0;
        sum += is_fixed_[at] ? 0 : weights[at];
      }
      for (std::size_t at = first; at < end; ++at)
        weights[at] = is_fixed_[at] || sum == 0 ? fit_.values[at] : std::max(mass, 0.0) * (weights[at] / sum);
    }
    return weights;
  }

  count::Likelihood::Expectation expect(const std::vector<double>& values) {
    budget_.report({fmt::format("learning, log-likelihood {:.8g}", score()), ++fit_.passes});
    return likelihood_.expect(values);
  }

  bool try_values(std::vector<double> values) {
    count::Likelihood::Expectation there = expect(values);
    const bool is_no_worse = !there.impossible && there.log_likelihood >= score();
    if (!is_no_worse) return false;
    fit_.values = std::move(values);
    fit_.history.push_back(there.log_likelihood);
    counts_ = std::move(there.counts);
    return true;
  }

  count::Likelihood& likelihood_;
  const count::Parameters& parameters_;
  const std::vector<bool>& is_fixed_;
  Budget& budget_;
  std::vector<double> counts_;  // At `fit_.values`
  Fit fit_;
  double longest_leap_ = leap_growth;
};

}  // namespace

Fit fit(count::Likelihood& likelihood, const count::Parameters& parameters, const std::vector<bool>& is_fixed,
        count::Likelihood::Expectation first, Budget& budget) {
  return Fitter(likelihood, parameters, is_fixed, std::move(first), budget).run();
}

}  // namespace maybelog::tasks
