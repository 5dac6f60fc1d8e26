// One round of all strategies on one piece.
//
// Each starts from what was known before the round, and their findings are merged in the table's order, up to
// the first that leaves nothing open. So they may run in turn or at once, and the outcome is the same.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "count/methods.hpp"

namespace maybelog::count {

/// What is known of one answer, and by which method it became as precise as asked.
struct Outcome {
  Finding finding;
  std::optional<Method> method;
  bool is_withdrawn = false;  ///< It is no longer wanted, whatever is known of it.
};

class Contest {
 public:
  struct Entry {
    std::uint64_t allowance = 0;  ///< 0 if the strategy sits this round out
    std::uint64_t wanted = 0;     ///< What it asked for by `Attempt::postpone`
    bool lacked_memory = false;
    std::size_t closed = 0;  ///< How many roots it was the first to close

    std::any kept;  ///< See `Attempt::kept`.
    std::vector<Finding> findings;
    std::atomic<bool> is_needless = false;
  };

  /// `before` is by root.
  Contest(std::vector<Finding> before, const Settings& settings)
      : before_(std::move(before)), settings_(settings), entries_(strategies().size()) {}

  /// One for each strategy.
  std::span<Entry> entries() { return entries_; }

  /// Whether some strategy has left nothing open.
  bool is_decided() const { return is_decided_; }

  /// Different strategies may run on different threads. Throws `Stopped`, but not for memory.
  void run(std::size_t strategy, const Piece& piece, Budget& budget, Workers* idle_workers);
  /// Adds what was found to `outcomes`, in which root `i` has position `positions[i]`.
  void merge(std::span<const std::uint32_t> positions, std::span<Outcome> outcomes);

 private:
  std::vector<Finding> before_;
  const Settings& settings_;
  std::vector<Entry> entries_;
  std::atomic<bool> is_decided_ = false;
};

}  // namespace maybelog::count
