// Runs a case through the engine in one of the many ways that must all give the same answers.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "count/count.hpp"
#include "maybelog/answers.hpp"
#include "maybelog/options.hpp"
#include "programs/case.hpp"

namespace maybelog::programs {

struct Configuration {
  Options options;
  std::optional<count::Method> method;
  bool records_backwards = false;  ///< However few the instances are
  bool is_saved = false;           ///< The facts are in a saved database
  unsigned forced_cuts = 0;

  /// As flags of the command, as far as there are any.
  std::string describe() const;
};

/// Each collapse policy, with several thresholds, with and without magic sets. The default is first.
std::vector<Configuration> ways_to_reason();
/// Every counting method that the engine has.
std::vector<count::Method> all_methods();
/// The method forced, at several widths if it gives bounds.
std::vector<Configuration> ways_to_force(count::Method method);
/// All of those, and a width with no method forced.
std::vector<Configuration> ways_to_count();
/// The reasoning of one with the counting of the other.
Configuration combine(const Configuration& reasoning, Configuration counting);

struct Outcome {
  std::vector<Answer> answers;
  std::optional<std::string> error;
  std::string error_cause;
  std::string notes;
  bool was_stopped = false;
  std::size_t settled_as_forced = 0;  ///< The answers that the forced method settled, and no other
};

Outcome run(const Case& tried, const Configuration& configuration);

struct Fault {
  std::string kind;  ///< Stays the same while the program shrinks
  std::string detail;
};

/// Whether two exact probabilities agree, but for rounding.
bool is_close(double found, double expected);
std::optional<Fault> judge(const Case& tried, const Configuration& configuration, const Outcome& outcome);
/// Runs on one thread and judges; then on several, which must change no bit of an exact answer.
std::optional<Fault> check_on_any_threads(const Case& tried, Configuration configuration);

}  // namespace maybelog::programs
