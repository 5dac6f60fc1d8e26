// The one interface of a counting method: a function `void method(Attempt&)`.
//
// The scheduler calls each method on a piece again and again, with several times as much work allowed in each
// round, until every root is as precise as was asked. A method may be ended at any time by `OutOfWork` or
// `Stopped`; what it has reported by then stands.
// Since budgets are counted in work and not in seconds, a run gives the same answers every time.
#pragma once

#include <algorithm>
#include <any>
#include <atomic>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/budget.hpp"
#include "count/count.hpp"
#include "lineage/piece.hpp"
#include "lineage/probability.hpp"

namespace maybelog::count {

struct OutOfWork : std::exception {};

/// An allowance of work. One unit should take about 10 ns: half a look-up in a hash table.
class Work {
 public:
  static constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

  /// It runs out early if `cancelled` is set.
  Work(std::uint64_t allowed, Budget& budget, const std::atomic<bool>* cancelled = nullptr)
      : allowed_(allowed), budget_(budget), cancelled_(cancelled) {}

  /// Throws `OutOfWork`, or `Stopped` at one of the user's limits. Cheap enough for an inner loop.
  void spend(std::uint64_t units) {
    spent_ += units;
    if (spent_ > next_check_) [[unlikely]]
      check();
  }
  std::uint64_t allowed() const { return allowed_; }
  std::uint64_t spent() const { return spent_; }
  std::uint64_t left() const { return allowed_ - std::min(allowed_, spent_); }
  /// An allowance for a part of the task, which the caller counts as spent.
  Work part(std::uint64_t units) const { return {units, budget_, cancelled_}; }
  Budget& budget() const { return budget_; }

 private:
  void check();

  std::uint64_t allowed_;
  std::uint64_t spent_ = 0;
  std::uint64_t next_check_ = 0;
  Budget& budget_;
  const std::atomic<bool>* cancelled_;
};

/// The work of cutting out and simplifying a piece, for each literal.
constexpr std::uint64_t simplifying_cost = 20;

/// What is known of one root.
struct Finding {
  Probability probability;  ///< Given the evidence
  Chance joint;             ///< If it is exact: what was passed to `Attempt::settle`
};

/// One call of one method on one piece.
struct Attempt {
  /// Whether the root still needs work.
  bool is_open(std::size_t root) const;

  /// Whether all that is asked is if the evidence can hold. A lower bound above 0 then says that it can. Only
  /// methods that read unsimplified pieces are asked so.
  bool asks_if_possible() const { return piece.roots.size() == 1 && piece.roots[0] == Literal::always(); }

  /// Reports the exact probabilities of "the root and `piece.given`" and of "not the root, and
  /// `piece.given`". Computed from the piece's `Number`s alone, they also make circuits. Both are 0 if
  /// `given` is impossible.
  void settle(std::size_t root, const Chance& joint);
  /// Reports certain bounds on the root's probability given `piece.given`. The tightest so far are kept.
  void tighten(std::size_t root, double lower, double upper);
  /// Reports an interval that holds with probability `1 - settings.delta`. It closes the root.
  void estimate(std::size_t root, double value, double lower, double upper);

  /// Asks not to be called on this piece again until so much work is allowed.
  void postpone(std::uint64_t work_needed) { wanted = work_needed; }
  void decline() { postpone(Work::unlimited); }

  const Piece& piece;
  const Settings& settings;
  Work work;
  std::vector<Finding> findings;  ///< By root. They start as what earlier attempts found.
  std::uint64_t wanted = 0;
  /// What the method left here in its last call on this very piece, such as a plan. It may have been let go.
  std::any kept;
  /// Idle threads, if there are any. No result may depend on them.
  Workers* workers = nullptr;
};

/// Calls a method, and returns the limit that stopped it, if any. Running out of work is none.
Stop run_attempt(void (*method)(Attempt&), Attempt& attempt);

/// Whether `probability` is as precise as `settings` ask.
bool is_precise(const Probability& probability, const Settings& settings);

}  // namespace maybelog::count
