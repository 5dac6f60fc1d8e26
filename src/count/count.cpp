// The stages of counting: cut out what the answers reach, simplify it as a whole, and let the methods
// compete.
#include "count/count.hpp"

#include <map>
#include <new>

#include "count/evidence.hpp"
#include "count/first_proofs.hpp"
#include "count/scheduler.hpp"
#include "lineage/simplify.hpp"

namespace maybelog::count {
namespace {

class Counter {
 public:
  Counter(const Question& question, const Settings& settings, Budget& budget, Workers& workers)
      : question_(question), settings_(settings), budget_(budget), workers_(workers) {
    result_.probabilities.resize(question.answers.size(), {});
  }

  Result run() {
    try {
      count_all();
    } catch (const Stopped& stopped) {
      result_.stopped = stopped.reason;
    } catch (const std::bad_alloc&) {
      result_.stopped = Stop::memory;
    }
    for (std::size_t index = 0; index < outcomes_.size(); ++index) {
      result_.probabilities[open_[index]] = outcomes_[index].finding.probability;
      if (outcomes_[index].method) ++settled_[*outcomes_[index].method];
    }
    if (result_.stopped != Stop::none && question_.evidence.empty()) {
      bound_by_first_proofs(question_.lineage, question_.answers, result_.probabilities);
    }
    for (const auto& [method, answers] : settled_) {
      if (answers > 0) result_.methods.push_back({std::string(name_of(method)), answers});
    }
    return std::move(result_);
  }

 private:
  void count_all() {
    std::vector<Literal> roots;
    for (std::size_t answer = 0; answer < question_.answers.size(); ++answer) {
      open_.push_back(answer);
      roots.push_back(question_.answers[answer]);
    }
    roots.insert(roots.end(), question_.evidence.begin(), question_.evidence.end());
    if (roots.empty()) return;

    const Lineage& lineage = question_.lineage;
    const auto weigh = [&](CoinId coin) { return Number(lineage.probability(coin)); };
    Problem problem(simplify(slice(lineage, roots, weigh, budget_), budget_), question_.evidence.size());
    check_evidence(problem, budget_, workers_);
    problem.fix_observed_coins();
    outcomes_.resize(open_.size());
    schedule(problem, Goal::precise, settings_, outcomes_, budget_, workers_);
  }

  const Question& question_;
  const Settings& settings_;
  Budget& budget_;
  Workers& workers_;
  Result result_;
  std::map<Method, std::uint64_t> settled_;
  std::vector<std::size_t> open_;  ///< The answers that have a place in `outcomes_`
  std::vector<Outcome> outcomes_;
};

}  // namespace

Result count(const Question& question, const Settings& settings, Budget& budget, Workers& workers) {
  return Counter(question, settings, budget, workers).run();
}

}  // namespace maybelog::count
