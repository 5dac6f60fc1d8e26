// Stopping on what was seen would spoil a single interval's guarantee, so the risk is divided among all the
// looks that could ever be taken (a union bound).
#include "count/approximate/estimator.hpp"

#include <algorithm>

#include "count/approximate/confidence.hpp"

namespace maybelog::count::approximate {
namespace {

/// Without an epsilon, an interval is at most this wide,
constexpr double default_width = 0.01;
/// and at most this fraction of its upper end, so that rare answers get their size right,
constexpr double default_relative_width = 0.1;
/// unless hits stay so rare, even among worlds drawn for this answer alone, that their rate is known this
/// well.
constexpr double finest_rate = 1e-4;

/// An answer is sampled in four attempts a round at most, and allowances cannot quadruple for 32 rounds.
constexpr double most_attempts = 128;
constexpr std::uint64_t look_work = 200;
/// Where every proof drawn is accepted, the mass itself is the answer, and its rounding must not exclude it.
constexpr double rounding_of_mass = 1e-10;
constexpr std::uint64_t few_cases = 100;
/// Early looks say little, so they forecast no further than this.
constexpr double largest_growth = 1e4;
constexpr double largest_request = 1e18;

class Estimator {
 public:
  Estimator(Attempt& attempt, double scale) : attempt_(attempt), scale_(scale) {
    counts_.hits.resize(attempt.piece.roots.size());
    for (std::size_t root = 0; root < counts_.hits.size(); ++root) {
      if (attempt.is_open(root)) open_.push_back(root);
    }
  }

  void run(const Draw& draw) {
    const std::uint64_t preparation = attempt_.work.spent();
    std::uint64_t batches = 0;
    for (int look = 1; !open_.empty(); ++look) {
      for (const std::uint64_t end = batches + batches / 2 + 1; batches < end; ++batches)
        draw(open_, counts_);
      // Over all looks, these shares add up to 1.
      const double risk = attempt_.settings.delta / most_attempts / (look * (look + 1));
      double least_growth = largest_growth;
      for (const std::size_t root : open_) least_growth = std::min(least_growth, look_at(root, risk));
      std::erase_if(open_, [&](std::size_t root) { return !attempt_.is_open(root); });

      const double needed =
          static_cast<double>(attempt_.work.spent() - preparation - looking_) * least_growth;
      if (needed > static_cast<double>(attempt_.work.allowed())) {
        return attempt_.postpone(static_cast<std::uint64_t>(std::min(needed, largest_request)));
      }
    }
  }

 private:
  /// Closes the root if it can. Returns about how many times as many worlds that would take.
  double look_at(std::size_t root, double risk) {
    attempt_.work.spend(look_work);
    looking_ += look_work;
    const Estimate rate = estimate_rate({counts_.hits[root], counts_.trials}, risk);
    const Probability& known = attempt_.findings[root].probability;
    const double lower = std::max(known.lower, rate.lower * scale_);
    const double upper = std::min(known.upper, rate.upper * scale_ * (1 + rounding_of_mass));
    const double aim = width_to_reach(upper);
    if (upper - lower <= aim) {
      attempt_.estimate(root, rate.value * scale_, lower, upper);
      return 1;
    }
    // A width falls with the root of the trials, or with the trials themselves while one side is nearly
    // empty.
    const double excess = (upper - lower) / aim;
    return std::min(counts_.hits[root], counts_.trials - counts_.hits[root]) < few_cases ? excess
                                                                                         : excess * excess;
  }

  double width_to_reach(double upper) const {
    if (attempt_.settings.epsilon > 0) return attempt_.settings.epsilon;
    return std::clamp(default_relative_width * upper, counts_.hits.size() == 1 ? finest_rate * scale_ : 0,
                      default_width);
  }

  Attempt& attempt_;
  double scale_;
  Counts counts_;
  std::uint64_t looking_ = 0;  ///< The work spent on looks
  std::vector<std::size_t> open_;
};

}  // namespace

void estimate_roots(Attempt& attempt, double scale, const Draw& draw) {
  Estimator(attempt, scale).run(draw);
}

}  // namespace maybelog::count::approximate
