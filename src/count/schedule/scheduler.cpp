// Chooses among the methods by trying them.
//
// Nothing short of counting tells which method suits a piece, so all are given the same small allowance of
// work, and several times as much in each further round. The failures then cost a constant factor, easy
// answers come first, and a hard one cannot starve them. In a round, connected answers are first tried
// together, for methods that share work, and then each alone, in a piece that is simplified for it.
#include "count/schedule/scheduler.hpp"

#include <algorithm>
#include <deque>

#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// For each answer: about 0.2 ms, a few times what it costs to cut a small piece.
constexpr double first_allowance = 20'000;
constexpr double growth = 4;
constexpr double largest_allowance = 1e18;
/// What is left to a strategy while another is closing the answers of its group.
constexpr double loser_share = 0.125;
/// What is left to an inexact strategy if no error is allowed.
constexpr double fallback_share = 0.0625;

/// A round of less than a millisecond is over before threads have started.
constexpr double work_worth_threads = 100'000;

/// A set of answers that gets one piece.
struct Task {
  std::vector<std::uint32_t> answers;
  std::uint32_t group;
  bool is_joint;
  /// By strategy: the least allowance that is worth its while.
  std::vector<std::uint64_t> wanted = std::vector<std::uint64_t>(strategies().size());
  std::optional<Piece> piece;
};

/// Answers that are connected by their lineage or by evidence.
struct Group {
  std::size_t open = 0;
  bool has_cycle = false;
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

class Scheduler {
 public:
  Scheduler(const Problem& problem, Aim aim, const Settings& settings, std::span<Outcome> outcomes,
            Budget& budget, Workers& workers)
      : problem_(problem),
        aim_(aim),
        settings_(settings),
        outcomes_(outcomes),
        budget_(budget),
        workers_(workers) {
    form_tasks();
  }

  void run() {
    for (only_ = settings_.forced; drop_closed();
         allowance_ = std::min(allowance_ * growth, largest_allowance)) {
      if (settings_.patience && allowance_ > *settings_.patience) return;
      if (!has_hope()) {
        if (!std::exchange(only_, std::nullopt)) throw Stopped(Stop::memory);
        allowance_ = first_allowance;
      }
      for (Group& group : groups_) group.closed_before = std::exchange(group.closed, {});
      run_round(joint_tasks_);
      if (drop_closed()) run_round(single_tasks_);
    }
  }

 private:
  void form_tasks() {
    std::vector<Literal> literals;
    std::vector<std::uint32_t> open;
    for (std::uint32_t answer = 0; answer < outcomes_.size(); ++answer) {
      if (outcomes_[answer].method) continue;
      open.push_back(answer);
      literals.push_back(problem_.answers()[answer]);
    }
    literals.insert(literals.end(), problem_.parts().begin(), problem_.parts().end());
    const Regions regions(problem_.piece(), literals);
    for (std::size_t position = 0; position < open.size(); ++position) {
      const std::uint32_t group = regions.of_position(position);
      if (group == joint_tasks_.size()) joint_tasks_.push_back({{}, group, true});
      joint_tasks_[group].answers.push_back(open[position]);
      single_tasks_.push_back({{open[position]}, group, false});
    }
    groups_.resize(joint_tasks_.size());
    for (const AtomId atom : cycle_breakers(problem_.piece().lineage)) {
      const std::uint32_t group = regions.reaching(Literal(atom));
      if (group < groups_.size()) groups_[group].has_cycle = true;
    }
  }

  bool is_closed(std::uint32_t answer) const {
    return outcomes_[answer].method ||
           (aim_ == Aim::possible && outcomes_[answer].finding.probability.lower > 0);
  }

  /// Says whether any answer is still open.
  bool drop_closed() {
    for (Task& task : joint_tasks_) {
      const auto closed =
          std::erase_if(task.answers, [&](std::uint32_t answer) { return is_closed(answer); });
      if (closed > 0) task = {std::move(task.answers), task.group, true};  // It is another piece now.
      groups_[task.group].open = task.answers.size();
    }
    std::erase_if(joint_tasks_, [](const Task& task) { return task.answers.size() < 2; });
    std::erase_if(single_tasks_, [&](const Task& task) { return is_closed(task.answers[0]); });
    return !single_tasks_.empty();
  }

  bool is_error_allowed() const { return settings_.epsilon > 0 || settings_.sample; }

  bool is_entered(const Task& task, std::size_t index) const {
    const Strategy& strategy = strategies()[index];
    const bool is_last_of_group = groups_[task.group].open < 2;
    const bool fits = strategy.scope == Strategy::Scope::either ||
                      (task.is_joint ? strategy.scope == Strategy::Scope::together
                                     : strategy.scope == Strategy::Scope::alone || is_last_of_group);
    return fits && task.wanted[index] != Work::unlimited && (!only_ || *only_ == strategy.method) &&
           (strategy.is_exact || aim_ != Aim::recorded);
  }

  /// Whether any strategy is left that could close an answer.
  bool has_hope() const {
    const auto has_strategy = [&](const Task& task) {
      for (std::size_t index = 0; index < strategies().size(); ++index) {
        if (is_entered(task, index) && (strategies()[index].is_exact || is_error_allowed())) return true;
      }
      return false;
    };
    return std::ranges::any_of(joint_tasks_, has_strategy) ||
           std::ranges::any_of(single_tasks_, has_strategy);
  }

  static std::size_t tally_of(const Task& task, std::size_t strategy) {
    return 2 * strategy + (task.is_joint ? 1 : 0);
  }
  double allowance_of(const Task& task) const {
    return std::min(allowance_ * static_cast<double>(task.answers.size()), largest_allowance);
  }

  /// 0 if the strategy sits this round out.
  std::uint64_t allowance_of(const Task& task, std::size_t index) const {
    if (!is_entered(task, index)) return 0;
    const Strategy& strategy = strategies()[index];
    const bool has_cycle = groups_[task.group].has_cycle;
    double allowance = allowance_of(task) * (has_cycle ? strategy.share.cyclic : strategy.share.acyclic);
    if (task.is_joint && !has_cycle) allowance /= growth;  // There, answers alone get a round's head start.
    const std::vector<std::size_t>& closed = groups_[task.group].closed_before;
    if (!strategy.is_exact && !is_error_allowed()) {
      allowance *= fallback_share;
    } else if (!closed.empty() && 2 * closed[tally_of(task, index)] < std::ranges::max(closed)) {
      allowance *= loser_share;
    }
    const auto units = static_cast<std::uint64_t>(allowance);
    return units >= task.wanted[index] || allowance_ == largest_allowance ? units : 0;
  }

  void run_round(std::span<Task> tasks) {
    // Enough to keep the workers busy, and few enough that progress shows.
    const std::size_t batch_size = 256 * std::size_t{workers_.size()};
    progress_ = measure_progress();
    for (std::size_t start = 0; start < tasks.size(); start += batch_size) {
      budget_.check();
      std::deque<Job> jobs;
      for (Task& task : tasks.subspan(start, std::min(batch_size, tasks.size() - start))) add_job(task, jobs);
      try {
        run_jobs(jobs);
      } catch (const Stopped&) {
        for (Job& job : jobs) collect(job);
        throw;
      }
      for (Job& job : jobs) collect(job);
    }
  }

  void add_job(Task& task, std::deque<Job>& jobs) const {
    std::vector<Finding> before;
    for (const std::uint32_t answer : task.answers) before.push_back(outcomes_[answer].finding);
    const std::span<Contest::Entry> entries =
        jobs.emplace_back(task, std::move(before), settings_).contest.entries();
    for (std::size_t index = 0; index < entries.size(); ++index)
      entries[index].allowance = allowance_of(task, index);
    if (std::ranges::all_of(entries, [](const Contest::Entry& entry) { return entry.allowance == 0; }))
      jobs.pop_back();
  }

  void run_jobs(std::deque<Job>& jobs) {
    const std::size_t width = strategies().size();

    const auto run_entry = [&](Job& job, std::size_t strategy) {
      budget_.report(progress_);
      if (job.task.piece) job.contest.run(strategy, *job.task.piece, budget_);
    };

    const bool is_parallel =
        workers_.size() > 1 && allowance_ * static_cast<double>(single_tasks_.size()) > work_worth_threads;
    Workers alone(1);
    Workers& workers = is_parallel ? workers_ : alone;
    if (jobs.size() >= workers.size()) {
      workers.for_each(jobs.size(), [&](std::size_t index, unsigned) {
        cut_piece(jobs[index]);
        for (std::size_t strategy = 0; strategy < width; ++strategy) run_entry(jobs[index], strategy);
        release_piece(jobs[index].task);
      });
    } else {
      workers.for_each(jobs.size(), [&](std::size_t index, unsigned) { cut_piece(jobs[index]); });
      workers.for_each(jobs.size() * width, [&](std::size_t index, unsigned) {
        run_entry(jobs[index % jobs.size()], index / jobs.size());
      });
    }
    // The memory that one lacked may have been held by another.
    for (Job& job : jobs) {
      for (std::size_t strategy = 0; strategy < width; ++strategy) {
        if (!is_parallel || !job.contest.entries()[strategy].lacked_memory) continue;
        cut_piece(job);
        run_entry(job, strategy);
      }
      release_piece(job.task);
    }
  }

  /// Leaves the job without a piece if cutting one would cost more than its allowance.
  void cut_piece(Job& job) const {
    if (job.task.piece) return;
    std::vector<Literal> roots;
    for (const std::uint32_t answer : job.task.answers) roots.push_back(problem_.answers()[answer]);
    try {
      budget_.check();
      const auto extent =
          problem_.extent(roots, static_cast<std::size_t>(allowance_of(job.task) / simplifying_cost));
      if (!extent) return;
      job.task.piece = problem_.cut(roots, *extent, budget_);
    } catch (const Stopped& stopped) {
      if (stopped.reason != Stop::memory) throw;
      for (Contest::Entry& entry : job.contest.entries()) entry.lacked_memory = entry.allowance > 0;
    }
  }

  /// One piece for each group is kept for the next round. Those of all its answers could be far larger.
  void release_piece(Task& task) const {
    if (!task.is_joint && groups_[task.group].open > 1) task.piece.reset();
  }

  void collect(Job& job) {
    job.contest.merge(job.task.answers, outcomes_);
    for (std::size_t strategy = 0; strategy < strategies().size(); ++strategy) {
      const Contest::Entry& entry = job.contest.entries()[strategy];
      std::uint64_t& wanted = job.task.wanted[strategy];
      wanted = entry.lacked_memory ? Work::unlimited : std::max(wanted, entry.wanted);
      if (entry.closed == 0) continue;
      progress_.done += entry.closed;
      std::vector<std::size_t>& closed = groups_[job.task.group].closed;
      closed.resize(2 * strategies().size());
      closed[tally_of(job.task, strategy)] += entry.closed;
    }
  }

  Progress measure_progress() const {
    Progress progress{"counting", outcomes_.size() - single_tasks_.size(), outcomes_.size(), 0};
    for (const Task& task : single_tasks_) {
      const Probability& known = outcomes_[task.answers[0]].finding.probability;
      progress.gap = std::max(*progress.gap, known.upper - known.lower);
    }
    return progress;
  }

  const Problem& problem_;
  Aim aim_;
  const Settings& settings_;
  std::span<Outcome> outcomes_;
  Budget& budget_;
  Workers& workers_;

  std::vector<Group> groups_;
  std::vector<Task> joint_tasks_;
  std::vector<Task> single_tasks_;  ///< One for each open answer
  double allowance_ = first_allowance;
  std::optional<Method> only_;  ///< The forced method, until it has nothing more to give
  Progress progress_;
};

}  // namespace

void schedule(const Problem& problem, Aim aim, const Settings& settings, std::span<Outcome> outcomes,
              Budget& budget, Workers& workers) {
  Scheduler(problem, aim, settings, outcomes, budget, workers).run();
}

}  // namespace maybelog::count
