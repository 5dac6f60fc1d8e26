// Chooses among the methods by trying them, in rounds.
//
// Nothing short of counting tells what a search will cost, so all methods get a small allowance of work, and
// several times as much in each further round. The failures then cost a constant factor, easy answers come
// first, and a hard one cannot starve them. A method that knows its cost has a share so large that its rivals
// add only a fraction to it. In a round, connected answers are first tried together, for methods that share
// work, and then each alone, in a piece of its own.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <span>

#include "base/workers.hpp"
#include "count/schedule/contest.hpp"
#include "count/schedule/problem.hpp"

namespace maybelog::count {

/// When an answer needs no more work.
enum class Aim : std::uint8_t {
  precise,   ///< It is as precise as the settings ask.
  possible,  ///< It is known whether its probability is 0.
  recorded,  ///< It is exact, and by a method whose arithmetic makes a circuit.
};

/// What is asked of a count, where its results go, and what it may use.
struct Assignment {
  bool is_closed(std::size_t answer) const {
    return outcomes[answer].method || outcomes[answer].is_withdrawn ||
           (aim == Aim::possible && outcomes[answer].finding.probability.lower > 0);
  }

  Aim aim;
  Settings settings;
  std::span<Outcome> outcomes;  ///< By answer
  Budget& budget;
  Workers& workers;
  std::function<void()> review;  ///< If set, it is called between rounds, and may withdraw answers.
};

/// Its members throw `Stopped` at a limit, with the outcomes as far as they have come.
class Scheduler {
 public:
  /// `as_written` works on the same question before it was simplified, if it is not null.
  Scheduler(const Problem& problem, const Assignment& assignment, const Scheduler* as_written = nullptr);

  /// Lets go of closed answers, and says whether any strategy is left that could close another.
  bool has_hope();
  /// Allows each answer so many units of work, times the share of each strategy.
  void run_round(double allowance);
  /// A round for whole groups of connected answers, which allows each about what simplifying it would cost.
  void run_opening();

 private:
  /// What a task knows of one strategy.
  struct History {
    std::uint64_t wanted = 0;  ///< The least allowance that is worth its while
    std::any kept;
  };
  /// A set of answers that gets one piece.
  struct Task {
    std::vector<std::uint32_t> answers;
    std::uint32_t group;
    std::vector<History> histories = std::vector<History>(strategies().size());
    std::unique_ptr<const Piece> piece;

    bool is_joint() const { return answers.size() > 1; }
  };
  /// Answers that are connected by their lineage or by evidence.
  struct Group {
    std::size_t open = 0;
    std::size_t size = 0;  ///< In literals
    bool has_cycle = false;
    bool has_twin = false;  ///< Its answers are also being counted as written.
    /// By strategy, alone and then together: the answers closed in the last round, and in this one.
    std::vector<std::size_t> closed_before;
    std::vector<std::size_t> closed;
  };
  /// A task in one round.
  struct Job {
    Job(Task& of, std::vector<Finding> before, const Settings& settings)
        : task(of), contest(std::move(before), settings) {}

    Task& task;
    Contest contest;
  };

  void drop_closed();
  bool covers_group(const Task& task) const { return task.is_joint() || groups_[task.group].open < 2; }
  bool is_entered(const Task& task, std::size_t index) const;
  double allowance_of(const Task& task) const;
  std::uint64_t allowance_of(const Task& task, std::size_t index) const;

  void run_tasks(std::span<Task> tasks);
  void add_job(Task& task, std::deque<Job>& jobs) const;
  void run_jobs(std::deque<Job>& jobs);
  void cut_piece(Job& job) const;
  void release_piece(Job& job) const;
  void collect(Job& job);
  Progress measure_progress() const;

  const Problem& problem_;
  const Assignment& assignment_;
  std::vector<Group> groups_;
  std::vector<Task> joint_tasks_;
  std::vector<Task> single_tasks_;  ///< One for each open answer
  double allowance_ = 0;
  bool is_opening_ = false;
  Progress progress_;
};

/// For each answer. The first rounds are too short for an answer alone, but may suit thousands together.
constexpr double first_allowance = 80;
/// No allowance grows past this.
constexpr double largest_allowance = 1e17;
/// From one round to the next.
constexpr double allowance_growth = 4;

}  // namespace maybelog::count
