#include "count/elimination/elimination.hpp"

#include <memory>

#include "count/elimination/marginals.hpp"
#include "count/elimination/search.hpp"
#include "count/elimination/sparse_search.hpp"
#include "lineage/structure.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count::elimination {
namespace {

/// To record an operation takes so many times as long as to do it in a vector of doubles.
constexpr double weight_of_recording = 30;
/// For each literal. When so much is allowed here, diagrams have had about a hundredth of it.
constexpr std::uint64_t head_start_of_diagrams = 20'000;

/// About three times what it takes to recover a network and to make a first plan.
constexpr std::uint64_t least_work_per_literal = 120;

/// If not, it has declined or postponed the attempt.
bool is_worth_recovering(Attempt& attempt) {
  if (attempt.work.allowed() < least_work_per_literal * attempt.piece.size()) {
    attempt.postpone(least_work_per_literal * attempt.piece.size());
  } else if (has_cycle(attempt.piece.lineage)) {
    attempt.decline();
  }
  return attempt.wanted == 0;
}

void settle_roots(const Job& job, Attempt& attempt) {
  const std::vector<Chance> joints = weigh_roots(job);
  for (std::size_t root = 0; root < joints.size(); ++root) attempt.settle(root, joints[root]);
}

}  // namespace

void count_by_elimination(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  // Every derivation costs a step of this circuit. A diagram over few coins often makes a far smaller one.
  if (Tape::is_recording() && piece.has_few_coins() &&
      attempt.work.allowed() < head_start_of_diagrams * piece.size())
    return attempt.postpone(head_start_of_diagrams * piece.size());
  if (!attempt.kept.has_value()) {
    if (!is_worth_recovering(attempt)) return;
    attempt.kept = std::make_shared<PlanSearch>(recover_network(piece, attempt.work),
                                                Tape::is_recording() ? weight_of_recording : 1);
  }
  PlanSearch& search = *std::any_cast<std::shared_ptr<PlanSearch>>(attempt.kept);
  const bool is_ready = search.advance(attempt.work);
  if (!is_ready) return attempt.postpone(search.wanted());
  settle_roots({search.network(), search.plan(), search.segments(), attempt.work.budget(), attempt.workers},
               attempt);
}

void count_by_sparse_elimination(Attempt& attempt) {
  if (!attempt.kept.has_value()) {
    if (!is_worth_recovering(attempt)) return;
    attempt.kept = std::make_shared<SparseSearch>(recover_network(attempt.piece, attempt.work), attempt.work);
  }
  SparseSearch& search = *std::any_cast<std::shared_ptr<SparseSearch>>(attempt.kept);
  if (search.advance(attempt.work)) return settle_roots(search.job(attempt.work.budget()), attempt);
  if (search.is_hopeless()) attempt.decline();
}

}  // namespace maybelog::count::elimination
