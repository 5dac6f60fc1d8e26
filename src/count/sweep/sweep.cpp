#include "count/sweep/sweep.hpp"

#include <algorithm>
#include <any>
#include <cmath>
#include <memory>

#include "count/sweep/passes.hpp"
#include "count/sweep/planner.hpp"
#include "lineage/structure.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count::sweep {
namespace {

/// The sweep is allowed much work because it mostly knows its cost. Only this share may go to searching for
/// plans, and as much again to trying those that seem too dear, since choices and evidence can leave far
/// fewer states than are estimated.
constexpr double speculation_share = 1.0 / 24;
/// No further batch is begun once this share has gone to preparing those that were not settled.
constexpr double waste_share = 1.0 / 8;
/// What goes to a network that is far too wide counts so many times, since the piece's others mostly are too.
constexpr std::uint64_t weight_of_hopeless = 16;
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
    const auto allowed = static_cast<double>(attempt.work.allowed());
    for (Batch& batch : batches_) {
      if (static_cast<double>(wasted_) > waste_share * allowed) break;
      const auto speculation = static_cast<std::uint64_t>(speculation_share * allowed) / batches_.size();
      if (std::ranges::none_of(batch.roots, is_open) || !try_batch(batch, speculation, attempt)) batch = {};
    }
    std::erase_if(batches_, [](const Batch& batch) { return batch.roots.empty(); });
    if (batches_.empty()) attempt.decline();
  }

 private:
  /// Tries to settle the batch. Says whether it is worth another try with more work.
  bool try_batch(Batch& batch, std::uint64_t speculation, Attempt& attempt) {
    Work& work = attempt.work;
    const std::uint64_t start = work.spent();
    if (!batch.network) batch.network = build_network(attempt.piece, roles_, batch.roots, work);
    if (!batch.planner) batch.planner.emplace(*batch.network, work);
    Planner& planner = *batch.planner;
    const auto is_likely = [&] { return planner.cost() <= static_cast<double>(work.left()); };
    planner.improve(speculation, work);
    if (is_likely()) planner.improve(work.left(), work);
    const std::uint64_t preparation = work.spent() - start;

    if (planner.has_plan() &&
        run_passes(*batch.network, planner.plan(work), is_likely() ? work.left() : speculation, attempt))
      return false;
    const bool is_hopeless = std::isinf(planner.cost());
    wasted_ += is_hopeless ? weight_of_hopeless * preparation : preparation;
    return planner.has_plan() || (!is_hopeless && work.allowed() < thorough_search);
  }

  Roles roles_;
  std::vector<Batch> batches_;
  std::uint64_t wasted_ = 0;  ///< In all rounds
};

}  // namespace

void count_by_sweep(Attempt& attempt) {
  if (!attempt.kept.has_value()) {
    // Other methods record far smaller circuits for such lineage.
    if (Tape::is_recording() && attempt.piece.has_few_coins() && !has_cycle(attempt.piece.lineage))
      return attempt.decline();
    attempt.work.spend(2 * attempt.piece.size());
    attempt.kept = std::make_shared<Sweeps>(attempt);
  }
  std::any_cast<std::shared_ptr<Sweeps>>(attempt.kept)->run(attempt);
}

}  // namespace maybelog::count::sweep
