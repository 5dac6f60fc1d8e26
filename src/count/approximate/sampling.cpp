#include "count/approximate/sampling.hpp"

#include "count/approximate/estimator.hpp"
#include "count/approximate/proof_sampler.hpp"

namespace maybelog::count::approximate {
namespace {

/// A root for each of the piece's, and a last one for the evidence.
Nnf nnf_of(const Piece& piece, Work& work) {
  std::vector<std::vector<Literal>> conjunctions;
  for (const Literal root : piece.roots) conjunctions.push_back({root});
  conjunctions.push_back({piece.given});
  return {piece, conjunctions, work};
}

}  // namespace

void estimate_by_sampling(Attempt& attempt) {
  if (!attempt.settings.sample) return attempt.decline();
  const bool aims_at_root = attempt.piece.roots.size() == 1 && attempt.piece.given == Literal::always();
  const Nnf nnf = nnf_of(attempt.piece, attempt.work);
  ProofSampler sampler(nnf, aims_at_root ? nnf.roots.front() : nnf.roots.back(), attempt.settings.seed,
                       attempt.work);
  // Accepted worlds are the hits if the sampler aims at the root. If it aims at the evidence, they are a
  // fair sample of the worlds that agree with it.
  estimate_roots(attempt, aims_at_root ? sampler.mass() : 1,
                 [&](std::span<const std::size_t> open, Counts& counts) {
                   sampler.draw();
                   attempt.work.spend(2 * open.size());
                   counts.trials += aims_at_root ? Lanes::count : sampler.accepted().size();
                   for (const std::size_t root : open)
                     counts.hits[root] += sampler.accepted().shared_with(sampler.holding(nnf.roots[root]));
                 });
}

}  // namespace maybelog::count::approximate
