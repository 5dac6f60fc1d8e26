#include "count/sweep/sweep.hpp"

#include <algorithm>
#include <cmath>

#include "count/sweep/passes.hpp"
#include "count/sweep/planner.hpp"

namespace maybelog::count::sweep {
namespace {

/// A plan gets all the work that is left unless its estimate is this many times as much.
constexpr double usual_error = 2;
/// Otherwise it gets this share, since choices and evidence can leave far fewer states than are estimated.
constexpr double long_shot_share = 1.0 / 16;
/// If no plan that fits a state is found with so much work allowed, more is unlikely to find one.
constexpr std::uint64_t thorough_search = 100'000'000;

/// Roots that share a sweep.
struct Batch {
  std::vector<std::uint32_t> roots;
  std::optional<Network> network;
  std::optional<Planner> planner;
};

/// What lasts from one round to the next.
class Sweeps {
 public:
  explicit Sweeps(const Attempt& attempt) : roles_(attempt.piece.lineage) {
    for (std::vector<std::uint32_t>& roots : roles_.group_roots(attempt))
      batches_.push_back({std::move(roots)});
  }

  void run(Attempt& attempt) {
    const auto is_open = [&](std::uint32_t root) { return attempt.is_open(root); };
    for (Batch& batch : batches_) {
      if (std::ranges::none_of(batch.roots, is_open) || !is_worth_a_later_try(batch, attempt)) batch = {};
    }
    std::erase_if(batches_, [](const Batch& batch) { return batch.roots.empty(); });
    if (batches_.empty()) attempt.decline();
  }

 private:
  /// Tries to settle the batch.
  bool is_worth_a_later_try(Batch& batch, Attempt& attempt) const {
    Work& work = attempt.work;
    if (!batch.network) batch.network = build_network(attempt.piece, roles_, batch.roots, work);
    if (!batch.planner) batch.planner.emplace(*batch.network, work);
    Planner& planner = *batch.planner;
    const std::uint64_t fair_share = work.allowed() / batches_.size();
    planner.improve(fair_share, work);
    if (!planner.has_plan()) return !std::isinf(planner.cost()) && work.allowed() < thorough_search;

    const bool is_likely = planner.cost() <= usual_error * static_cast<double>(work.left());
    const auto limit = is_likely
                           ? work.left()
                           : static_cast<std::uint64_t>(long_shot_share * static_cast<double>(fair_share));
    return !run_passes(*batch.network, planner.plan(work), limit, attempt);
  }

  Roles roles_;
  std::vector<Batch> batches_;
};

}  // namespace

void count_by_sweep(Attempt& attempt) {
  attempt.work.spend(2 * attempt.piece.size());
  Sweeps(attempt).run(attempt);
}

}  // namespace maybelog::count::sweep
