// Best-first branch and bound, for a score that is to be as great as can be.
//
// A region is the set of solutions that meet some conditions. It is split as Lawler splits: given a list of
// promising conditions, one child meets them all, and each other child is the first to fail one. The search
// dives into the first child until it has a solution, and then takes the region of the greatest bound.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <span>
#include <tuple>
#include <vector>

namespace maybelog::count::worlds {

constexpr double infinity = std::numeric_limits<double>::infinity();

class BranchAndBound {
 public:
  struct Condition {
    std::uint32_t subject;
    bool holds;
  };
  struct Step {
    Condition condition;
    double upper_otherwise = infinity;  ///< On the solutions that fail it
  };
  /// A region with no steps needs no more work.
  struct Split {
    double upper = -infinity;
    std::vector<Step> steps;
  };
  using Explore = std::function<Split(std::span<const Condition>)>;

  /// No score is above `upper`.
  explicit BranchAndBound(double upper) : next_(Region{upper}) {}

  /// Returns once no region can beat the best. If `explore` throws, a later call goes on from there.
  void run(const Explore& explore);

  /// Whether a score is better than the best by more than rounding.
  bool beats_best(double score) const;
  /// Says whether the score has become the best, in which case the caller keeps its solution.
  bool offer(double score);

  double best() const { return best_; }
  double upper() const;

 private:
  static constexpr std::uint32_t no_split = ~0U;

  /// Within the region that was split, it meets the steps before `position` and fails the one there.
  struct Region {
    /// Of equal bounds, the region with the most conditions is the nearest to a solution.
    bool operator<(const Region& other) const {
      return std::tie(upper, split, position) < std::tie(other.upper, other.split, other.position);
    }

    double upper;
    std::uint32_t split = no_split;
    std::uint32_t position = 0;
  };
  struct Parent {
    Region region;
    std::vector<Step> steps;
  };

  std::vector<Condition> conditions_of(Region region) const;

  double best_ = -infinity;
  std::optional<Region> next_;
  std::priority_queue<Region> waiting_;
  std::vector<Parent> parents_;  ///< By split
};

}  // namespace maybelog::count::worlds
