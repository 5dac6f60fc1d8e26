// The stages of counting: settle the small answers by shape, cut out what the others reach, and solve that.
#include "count/count.hpp"

#include <map>
#include <new>

#include "base/id_map.hpp"
#include "count/diagrams/diagrams.hpp"
#include "count/first_proofs.hpp"
#include "count/schedule/solve.hpp"
#include "count/shapes/shapes.hpp"

namespace maybelog::count {
namespace {

class Counter {
 public:
  Counter(const Question& question, const Settings& settings, Budget& budget, Workers& workers)
      : question_(question), settings_(settings), budget_(budget), workers_(workers) {
    result_.probabilities.append(question.known);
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
    if (count_small_answers() == question_.answers.size() && question_.evidence.empty()) return;
    std::vector<Literal> roots;
    const std::vector<bool> is_unwanted = sift();
    for (std::size_t answer = 0; answer < question_.answers.size(); ++answer) {
      if (result_.probabilities[answer].kind == Kind::exact || is_unwanted[answer]) continue;
      open_.push_back(answer);
      roots.push_back(question_.answers[answer]);
    }
    roots.insert(roots.end(), question_.evidence.begin(), question_.evidence.end());

    const auto weigh = [&](CoinId coin) { return Number(question_.lineage.probability(coin)); };
    Piece piece = slice(question_.lineage, roots, weigh, budget_);
    if (piece.has_few_coins() && question_.evidence.empty() && !settings_.forced) count_unsimplified(piece);
    for (const std::size_t answer : open_) outcomes_.push_back({{result_.probabilities[answer]}});
    Assignment assignment{Aim::precise, settings_, outcomes_, budget_, workers_};
    if (question_.sieve) assignment.review = [this] { withdraw_unwanted(); };
    solve(std::move(piece), question_.evidence.size(), assignment);
  }

  /// By answer, whether it needs no more work although it is not exact.
  std::vector<bool> sift() const {
    if (!question_.sieve) return std::vector<bool>(question_.answers.size());
    std::vector<bool> is_unwanted = question_.sieve(result_.probabilities);
    for (std::size_t answer = 0; answer < is_unwanted.size(); ++answer) {
      if (is_precise(result_.probabilities[answer], settings_)) is_unwanted[answer] = true;
    }
    return is_unwanted;
  }

  void withdraw_unwanted() {
    for (std::size_t index = 0; index < open_.size(); ++index)
      result_.probabilities[open_[index]] = outcomes_[index].finding.probability;
    const std::vector<bool> is_unwanted = sift();
    for (std::size_t index = 0; index < open_.size(); ++index)
      outcomes_[index].is_withdrawn = is_unwanted[open_[index]];
  }

  /// Those that are small as they stand. Returns how many they are.
  std::size_t count_small_answers() {
    if (settings_.forced.value_or(Method::shapes) != Method::shapes) return 0;
    ShapeSource source{question_.lineage};
    IdMap observed(question_.lineage.coin_count());
    if (!question_.evidence.empty()) {
      slice(
          question_.lineage, question_.evidence,
          [&](CoinId coin) { return observed[index_of(coin)] = 0, Number(); }, budget_);
      source.is_observed = [&](CoinId coin) { return observed.find(index_of(coin)) != IdMap::none; };
    }
    return settled_[Method::shapes] = count_by_shapes(source, question_.answers, settings_.forced.has_value(),
                                                      result_.probabilities, budget_, workers_);
  }

  /// Tries diagrams for about what simplifying would cost, and takes the answers they settle out of the
  /// piece. On mined rules that saves up to two thirds of a run.
  void count_unsimplified(Piece& piece) {
    Attempt attempt{piece, settings_, Work(2 * simplifying_cost * piece.size(), budget_),
                    std::vector<Finding>(open_.size())};
    const Stop stop =
        run_attempt([](Attempt& run) { count_by_diagrams(run, CoinOrder::breadth_first); }, attempt);
    std::vector<Literal> roots;
    for (std::size_t index = 0; index < open_.size(); ++index) {
      if (attempt.findings[index].probability.kind == Kind::exact) {
        result_.probabilities[open_[index]] = attempt.findings[index].probability;
        continue;
      }
      open_[roots.size()] = open_[index];
      roots.push_back(piece.roots[index]);
    }
    if (roots.size() < open_.size())
      result_.methods.push_back({"early-diagrams", open_.size() - roots.size()});
    open_.resize(roots.size());
    if (stop != Stop::none && stop != Stop::memory) throw Stopped(stop);
    piece = slice(piece, roots);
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
