// One line on a terminal that shows how far a long run has come. A thread of its own draws it, so that its
// clock goes on through a stage that reports nothing.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "maybelog/options.hpp"

namespace maybelog::cli {

class ProgressLine {
 public:
  /// Shows nothing unless standard error is a terminal, and nothing in the first second after `start`.
  explicit ProgressLine(std::chrono::steady_clock::time_point start);
  /// Erases the line.
  ~ProgressLine();

  bool is_active() const { return painter_.joinable(); }
  /// An empty stage shows nothing.
  void update(const Progress& progress);

 private:
  void paint_until_closed();

  std::chrono::steady_clock::time_point start_;
  std::mutex mutex_;
  std::condition_variable closing_;
  bool is_closed_ = false;
  std::string text_;
  std::thread painter_;
};

}  // namespace maybelog::cli
