#include "progress_line.hpp"

#include <cmath>
#include <cstdio>

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace maybelog::cli {
namespace {

using namespace std::chrono_literals;

constexpr auto quiet_start = 1s;
constexpr auto frame_interval = 100ms;
constexpr std::size_t usual_columns = 80;

/// A line that wrapped could not be erased.
std::size_t usable_columns() {
  winsize size{};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return (is_known ? size.ws_col : usual_columns) - 1;
}

/// A job in the background must not draw over what the user is typing.
bool is_in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

/// Overwrites the `shown` line with spaces where `line` is shorter, which any terminal understands.
void replace_line(std::string& shown, std::string line) {
  if (line == shown) return;
  const std::string blanks(shown.size() - std::min(shown.size(), line.size()), ' ');
  std::fputs(('\r' + line + blanks + '\r').c_str(), stderr);
  shown = std::move(line);
}

}  // namespace

ProgressLine::ProgressLine(std::chrono::steady_clock::time_point start) : start_(start) {
  if (isatty(STDERR_FILENO) != 0) painter_ = std::thread(&ProgressLine::paint_until_closed, this);
}

ProgressLine::~ProgressLine() {
  if (!is_active()) return;
  {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
  }
  closing_.notify_one();
  painter_.join();
}

void ProgressLine::update(const Progress& progress) {
  std::string text(progress.stage);
  if (progress.total > 0) {
    text += fmt::format(": {} of {} ({:.0f}%)", progress.done, progress.total,
                        std::floor(100.0 * progress.done / progress.total));
  } else if (progress.done > 0) {
    text += fmt::format(": {}", progress.done);
  }
  if (progress.gap) text += fmt::format(", gap {:.3g}", *progress.gap);
  const std::lock_guard lock(mutex_);
  text_ = std::move(text);
}

void ProgressLine::paint_until_closed() {
  std::string shown;
  std::unique_lock lock(mutex_);
  auto next_frame = start_ + quiet_start;
  while (!closing_.wait_until(lock, next_frame, [&] { return is_closed_; })) {
    const auto now = std::chrono::steady_clock::now();
    next_frame = now + frame_interval;
    if (text_.empty() || is_in_background()) continue;
    const std::chrono::duration<double> elapsed = now - start_;
    replace_line(shown, fmt::format("[{:.1f} s] {}", elapsed.count(), text_).substr(0, usable_columns()));
  }
  replace_line(shown, "");
}

}  // namespace maybelog::cli
