#include "count/ranking/ranking.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>

#include "count/ranking/quick_bounds.hpp"

namespace maybelog::count {
namespace {

/// An answer within this fraction of the cutoff may be tied with it but for rounding, and so stays.
constexpr double tie_margin = 1e-9;

class Cutoffs {
 public:
  explicit Cutoffs(const Ranking& ranking) : ranking_(ranking) {}

  /// At most once for an answer.
  void add(std::uint32_t answer, double lower) {
    if (!ranking_.best) return;
    const std::uint32_t query = ranking_.queries[answer];
    if (query >= leaders_.size()) leaders_.resize(query + 1);
    Leaders& leaders = leaders_[query];
    if (leaders.size() == *ranking_.best) {
      if (lower <= leaders.top()) return;
      leaders.pop();
    }
    leaders.push(lower);
  }

  /// For an answer that has been added.
  bool rule_out(std::uint32_t answer, double upper) const {
    double cutoff = ranking_.above;
    if (ranking_.best) {
      const Leaders& leaders = leaders_[ranking_.queries[answer]];
      if (leaders.size() == *ranking_.best) cutoff = std::max(cutoff, leaders.top());
    }
    return upper < cutoff * (1 - tie_margin);
  }

 private:
  /// The highest lower bounds, with the least of them on top.
  using Leaders = std::priority_queue<double, std::vector<double>, std::greater<>>;

  const Ranking& ranking_;
  std::vector<Leaders> leaders_;  ///< By query
};

/// Those that quick bounds leave in, with these bounds. Under evidence or at a limit there are none to go by.
Contenders shortlist(const Question& question, const Ranking& ranking, Budget& budget) {
  const auto answer_count = static_cast<std::uint32_t>(question.answers.size());
  Contenders listed;
  if (question.evidence.empty()) {
    try {
      QuickBounds bounds(question.lineage, budget);
      Cutoffs cutoffs(ranking);
      for (std::uint32_t answer = 0; answer < answer_count; ++answer)
        cutoffs.add(answer, bounds.of(question.answers[answer]).lower);
      for (std::uint32_t answer = 0; answer < answer_count; ++answer) {
        const Probability known = bounds.of(question.answers[answer]);
        if (cutoffs.rule_out(answer, known.upper)) continue;
        listed.answers.push_back(answer);
        listed.result.probabilities.push_back(known);
      }
      return listed;
    } catch (const Stopped&) {
      // Counting meets the same limit, and reports it.
    }
  }
  listed.answers.resize(answer_count);
  std::iota(listed.answers.begin(), listed.answers.end(), 0);
  listed.result.probabilities.resize(answer_count, {});
  return listed;
}

}  // namespace

Contenders count_contenders(const Question& question, const Ranking& ranking, const Settings& settings,
                            Budget& budget, Workers& workers) {
  const Contenders listed = shortlist(question, ranking, budget);
  const Sieve sieve = [&](std::span<const Probability> known) {
    Cutoffs cutoffs(ranking);
    for (std::size_t i = 0; i < known.size(); ++i) cutoffs.add(listed.answers[i], known[i].lower);
    std::vector<bool> is_out(known.size());
    for (std::size_t i = 0; i < known.size(); ++i)
      is_out[i] = cutoffs.rule_out(listed.answers[i], known[i].upper);
    return is_out;
  };
  std::vector<Literal> literals;
  for (const std::uint32_t answer : listed.answers) literals.push_back(question.answers[answer]);
  Result result = count({question.lineage, literals, question.evidence, listed.result.probabilities, sieve},
                        settings, budget, workers);

  const std::vector<bool> is_out = sieve(result.probabilities);
  Contenders left;
  for (std::size_t i = 0; i < is_out.size(); ++i) {
    if (is_out[i]) continue;
    result.probabilities[left.answers.size()] = result.probabilities[i];
    left.answers.push_back(listed.answers[i]);
  }
  result.probabilities.truncate(left.answers.size());
  result.methods.push_back({"ruled out by quick bounds", question.answers.size() - listed.answers.size()});
  left.result = std::move(result);
  return left;
}

}  // namespace maybelog::count
