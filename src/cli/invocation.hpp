// What every subcommand does around its own work: gather the program, run the engine under the user's
// limits, and tell the user on standard error how it went.
#pragma once

#include <chrono>
#include <functional>

#include "arguments.hpp"
#include "maybelog/maybelog.hpp"
#include "output.hpp"
#include "status.hpp"

namespace maybelog::cli {

/// Prints a line on standard error, without the control codes that a word of the call may hold.
void tell(std::string message);

class Invocation {
 public:
  explicit Invocation(Arguments arguments);

  /// Reads the inputs, then calls `work` with options that obey Ctrl-C and show progress. The program's
  /// notes are shown afterwards, even if either throws.
  void run(const std::function<void(Program&, const Options&)>& work);
  void write(const std::function<void(std::ostream&)>& print);
  /// Explains a stop, and shows the statistics if they were asked for.
  Status conclude(const Answers& answers) const;
  Status conclude(const Statistics& statistics, Stop stop, std::string_view consequence) const;
  void show_statistics(const Statistics& statistics) const;

 private:
  using Clock = std::chrono::steady_clock;

  void read_inputs();
  void refuse_to_overwrite_input();
  void show_notes();

  Clock::time_point start_ = Clock::now();
  Arguments arguments_;
  Output output_;
  Program program_;
  double reading_seconds_ = 0;
  double writing_seconds_ = 0;
};

}  // namespace maybelog::cli
