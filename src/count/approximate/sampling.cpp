// Samples until an answer's interval is narrow enough. Stopping on what was seen would spoil a single
// interval's guarantee, so the risk is divided among all the looks that could ever be taken: then all hold at
// once.
#include "count/approximate/sampling.hpp"

#include <algorithm>

#include "count/approximate/confidence.hpp"
#include "count/approximate/proof_sampler.hpp"

namespace maybelog::count {
namespace {

/// Without an epsilon, an interval is at most this wide,
constexpr double default_width = 0.01;
/// and at most this fraction of its upper end, so that rare answers get their size right,
constexpr double default_relative_width = 0.1;
/// unless hits stay so rare, even among worlds drawn for this answer alone, that their rate is known this
/// well.
constexpr double finest_rate = 1e-4;

/// An answer is in two attempts a round at most, and allowances cannot quadruple for 32 rounds.
constexpr double most_attempts = 64;
constexpr std::uint64_t look_work = 200;

/// A root for each of the piece's, and a last one for the evidence.
Formula formula_of(const Piece& piece, Work& work) {
  std::vector<std::vector<Literal>> conjunctions;
  for (const Literal root : piece.roots) conjunctions.push_back({root});
  conjunctions.push_back({piece.given});
  return {piece, conjunctions, work};
}

class Sampler {
 public:
  explicit Sampler(Attempt& attempt)
      : attempt_(attempt),
        is_alone_(attempt.piece.roots.size() == 1),
        aims_at_root_(is_alone_ && attempt.piece.given == Literal::always()),
        formula_(formula_of(attempt.piece, attempt.work)),
        sampler_(formula_, aims_at_root_ ? formula_.roots.front() : formula_.roots.back(),
                 attempt.settings.seed, attempt.work),
        hits_(attempt.piece.roots.size()) {
    for (std::size_t root = 0; root < hits_.size(); ++root) {
      if (attempt.is_open(root)) open_.push_back(root);
    }
  }

  void run() {
    std::uint64_t batches = 0;
    for (double look = 1; !open_.empty(); ++look) {
      for (const std::uint64_t end = batches + batches / 2 + 1; batches < end; ++batches) draw_batch();
      // These shares add up to 1.
      const double risk = attempt_.settings.delta / most_attempts / (look * (look + 1));
      std::erase_if(open_, [&](std::size_t root) { return try_to_close(root, risk); });
    }
  }

 private:
  /// Accepted worlds are the hits if the sampler aims at the root. If it aims at the evidence, they are a
  /// fair sample of the worlds that agree with it.
  void draw_batch() {
    sampler_.draw();
    attempt_.work.spend(2 * open_.size());
    trials_ += aims_at_root_ ? Lanes::count : sampler_.accepted().size();
    for (const std::size_t root : open_) {
      hits_[root] += sampler_.accepted().shared_with(sampler_.holding(formula_.roots[root]));
    }
  }

  bool try_to_close(std::size_t root, double risk) {
    attempt_.work.spend(look_work);
    const Estimate rate = estimate_rate({hits_[root], trials_}, risk);
    const double scale = aims_at_root_ ? sampler_.mass() : 1;
    const Probability& known = attempt_.findings[root].probability;
    const double lower = std::max(known.lower, rate.lower * scale);
    const double upper = std::min(known.upper, rate.upper * scale);
    const double width = upper - lower;

    const bool has_its_size =
        width <= default_relative_width * upper || (is_alone_ && rate.upper - rate.lower <= finest_rate);
    const double epsilon = attempt_.settings.epsilon;
    const bool is_narrow = epsilon > 0 ? width <= epsilon : width <= default_width && has_its_size;
    if (is_narrow) attempt_.estimate(root, rate.value * scale, lower, upper);
    return is_narrow;
  }

  Attempt& attempt_;
  bool is_alone_;
  bool aims_at_root_;
  Formula formula_;
  ProofSampler sampler_;
  std::vector<std::uint64_t> hits_;  ///< By root
  std::uint64_t trials_ = 0;
  std::vector<std::size_t> open_;
};

}  // namespace

void estimate_by_sampling(Attempt& attempt) {
  if (attempt.settings.sample) {
    Sampler(attempt).run();
  } else {
    attempt.decline();
  }
}

}  // namespace maybelog::count
