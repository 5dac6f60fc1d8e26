#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace maybelog {

/// Which derivations of a fact join under one OR. All three give the same answers.
enum class Collapse {
  none,  ///< No two: the paper's Algorithm 1
  node,  ///< Those in one node of the trigger graph, past a threshold: the paper's Algorithm 2
  fact,  ///< All of them
};

/// Whether a table starts with a header.
enum class Header { detect, yes, no };

/// How the columns of an Arrow table make facts.
struct TableColumns {
  /// The headings of the arguments. If there are none, every column but the probability is one.
  std::vector<std::string> arguments;
  /// The heading of the probability. Without one, rows are certain.
  std::optional<std::string> probability;
  /// Rows that agree in their first `key` arguments exclude each other. Without it, rows are independent.
  std::optional<std::size_t> key;
};

/// How far a run has come.
struct Progress {
  std::string_view stage;
  std::uint64_t done = 0;
  std::uint64_t total = 0;    ///< 0 where it is not known
  std::optional<double> gap;  ///< The widest `upper - lower` among the answers, once there are bounds
};

/// How to answer. The defaults give exact answers, on every core.
struct Options {
  /// Query every derived predicate as well.
  bool all = false;
  /// Count only derivation trees of at most this height. Given facts have height 0.
  std::optional<unsigned> depth;

  /// Stop refining an answer once `upper - lower` is at most this.
  double epsilon = 0;
  /// Allow estimates, whose intervals hold with probability at least `1 - delta`.
  bool sample = false;
  double delta = 0.001;
  std::uint64_t seed = 0;

  /// Seconds after which the run stops and returns the bounds reached.
  std::optional<double> timeout;
  /// The same for the bytes that the process holds. The default is below what the machine allows.
  std::optional<std::size_t> memory;
  /// The same as soon as this flag is set, from any thread or from a signal handler.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called a few times a second, from any of the run's threads but never from two at once.
  std::function<void(const Progress&)> on_progress;

  Collapse collapse = Collapse::fact;
  /// Under `Collapse::node`, the average number of trees per fact at which a node collapses.
  unsigned threshold = 10;
  /// Derive only what the queries need.
  bool magic = true;
  /// 0 means every core. Exact answers and their order do not depend on it.
  unsigned threads = 0;

  // These two are for `Program::answer` and `Program::query`. An answer that bounds leave undecided is
  // listed.
  /// Of each query, only so many of its most probable answers, the most probable first.
  std::optional<std::size_t> best;
  /// Only the answers that are at least so probable.
  std::optional<double> above;
};

}  // namespace maybelog
