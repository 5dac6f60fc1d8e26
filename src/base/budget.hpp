// The user's limits on a run. Every long loop calls `check()`, which throws `Stopped` once one is reached;
// the stage that catches it keeps what it has.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <mutex>

#include "maybelog/error.hpp"
#include "maybelog/options.hpp"

namespace maybelog {

struct Stopped : std::exception {
  explicit Stopped(Stop stop) : reason(stop) {}
  const char* what() const noexcept override { return "a limit stopped the run"; }

  Stop reason;
};

/// Any thread may call any member but `allow_grace` and `set_pause`.
class Budget {
 public:
  Budget() : Budget(Options{}) {}
  explicit Budget(const Options& options);

  /// Costs a reading of the clock: call it every few thousand steps, and at least once in 10 ms.
  /// A timeout or an interrupt lasts; a stop for memory ends when memory is freed.
  void check();
  /// Throws `Stopped` if this many more bytes would pass the limit. Call it before a large allocation.
  void check_room(std::size_t bytes) const;

  /// In bytes, for the whole process.
  std::size_t memory_limit() const { return memory_limit_; }

  /// After a stop: lets `check` pass for this much longer, to turn what was reached into bounds.
  void allow_grace(double seconds);

  /// Since the budget was made.
  double seconds_spent() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  /// Makes the first `check` after so many seconds are spent call `errand`, while all others wait. That
  /// suspends the run wherever it is. An empty function cancels it.
  void set_pause(double seconds, std::function<void()> errand);

  /// Tells the user, unless they were told a moment ago. `progress.stage` need not outlive the call.
  void report(const Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  void pause();

  Clock::time_point start_ = Clock::now();
  Clock::time_point deadline_ = Clock::time_point::max();
  std::size_t memory_limit_;
  const std::atomic<bool>* interrupt_;
  std::atomic<Clock::time_point> next_memory_check_;

  std::atomic<Clock::time_point> pause_at_ = Clock::time_point::max();
  std::function<void()> errand_;
  std::mutex pause_mutex_;

  std::function<void(const Progress&)> on_progress_;
  std::mutex report_mutex_;
  Clock::time_point next_report_;
};

/// Checks a budget once in so many steps of a pass.
class Pacer {
 public:
  explicit Pacer(Budget& budget) : budget_(budget) {}

  void step(std::size_t steps = 1) {
    steps_ += steps;
    if (steps_ < steps_between_checks) return;
    steps_ = 0;
    budget_.check();
  }

 private:
  static constexpr std::size_t steps_between_checks = 1 << 14;

  Budget& budget_;
  std::size_t steps_ = 0;
};

}  // namespace maybelog
