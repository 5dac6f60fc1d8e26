#include "count/elimination/sparse_search.hpp"

#include "count/elimination/order.hpp"
#include "count/elimination/search.hpp"

namespace maybelog::count::elimination {
namespace {

/// The first leaves a table only the states that the causes can bring about. The second keeps it narrow.
constexpr std::array heuristics{Heuristic::forwards, Heuristic::weighted_fill};

}  // namespace

SparseSearch::SparseSearch(Network network, Work& work) : network_(std::move(network)) {
  const std::vector<bool> is_fixed(network_.variables.size());
  for (const Heuristic heuristic : heuristics) {
    if (auto order = greedy_order(network_, is_fixed, static_cast<unsigned>(heuristic), 0x1p64, work))
      supports_.emplace_back(network_, make_plan(network_, std::move(*order), work, Storage::sparse));
  }
}

bool SparseSearch::advance(Work& work) {
  const std::uint64_t share = work.left() / std::max<std::size_t>(1, supports_.size());
  const double most_bytes =
      static_cast<double>(work.budget().memory_limit()) * memory_share / heuristics.size();
  for (auto support = supports_.begin(); support != supports_.end();) {
    try {
      Work own = work.part(share);
      if (!support->complete(most_bytes, own)) {
        support = supports_.erase(support);
        continue;
      }
      supports_.remove_if([&](const Support& other) { return &other != &*support; });
      segments_ = cut_segments(support->plan(), std::numeric_limits<double>::infinity());
      return true;
    } catch (const OutOfWork&) {
      ++support;
    }
  }
  return false;
}

}  // namespace maybelog::count::elimination
