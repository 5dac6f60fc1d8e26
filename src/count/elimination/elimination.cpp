#include "count/elimination/elimination.hpp"

#include <memory>

#include "count/elimination/marginals.hpp"
#include "count/elimination/search.hpp"
#include "lineage/structure.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count::elimination {
namespace {

/// To record an operation takes so many times as long as to do it in a vector of doubles.
constexpr double weight_of_recording = 30;
/// For each literal. When so much is allowed here, diagrams have had about a hundredth of it.
constexpr std::uint64_t head_start_of_diagrams = 20'000;

}  // namespace

void count_by_elimination(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  // Every derivation costs a step of this circuit. A diagram over few coins often makes a far smaller one.
  if (Tape::is_recording() && piece.has_few_coins() &&
      attempt.work.allowed() < head_start_of_diagrams * piece.size())
    return attempt.postpone(head_start_of_diagrams * piece.size());
  if (!attempt.kept.has_value()) {
    if (has_cycle(piece.lineage)) return attempt.decline();
    attempt.kept = std::make_shared<PlanSearch>(recover_network(piece, attempt.work),
                                                Tape::is_recording() ? weight_of_recording : 1);
  }
  PlanSearch& search = *std::any_cast<std::shared_ptr<PlanSearch>>(attempt.kept);
  const bool is_ready = search.advance(attempt.work);
  if (!is_ready) return attempt.postpone(search.wanted());
  const std::vector<Chance> joints = weigh_roots(
      {search.network(), search.plan(), search.segments(), attempt.work.budget(), attempt.workers});
  for (std::size_t root = 0; root < joints.size(); ++root) attempt.settle(root, joints[root]);
}

}  // namespace maybelog::count::elimination
