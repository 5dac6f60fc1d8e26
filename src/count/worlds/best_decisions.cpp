// The decisions of greatest expected utility. Those that no term connects are decided apart.
#include <algorithm>
#include <map>

#include "base/disjoint_sets.hpp"
#include "count/worlds/decider.hpp"
#include "count/worlds/worlds.hpp"

namespace maybelog::count {
namespace worlds {
namespace {

std::vector<std::unique_ptr<Decider>> connect(std::vector<Decision> decisions, std::vector<Term> terms,
                                              Budget& budget, Workers& workers) {
  DisjointSets sets;
  sets.reset(decisions.size());
  for (const Term& term : terms) {
    for (const std::uint32_t decision : term.scope) sets.join(term.scope[0], decision);
  }
  std::map<std::size_t, std::pair<std::vector<Decision>, std::vector<Term>>> groups;
  std::vector<std::uint32_t> positions;
  for (std::uint32_t decision = 0; decision < decisions.size(); ++decision) {
    std::vector<Decision>& own = groups[sets.first(decision)].first;
    positions.push_back(static_cast<std::uint32_t>(own.size()));
    own.push_back(std::move(decisions[decision]));
  }
  for (Term& term : terms) {
    const std::size_t group = term.scope.empty() ? decisions.size() : sets.first(term.scope[0]);
    for (std::uint32_t& decision : term.scope) decision = positions[decision];
    groups[group].second.push_back(std::move(term));
  }
  std::vector<std::unique_ptr<Decider>> deciders;
  for (auto& [first, group] : groups) {
    budget.check();
    deciders.push_back(
        std::make_unique<Decider>(std::move(group.first), std::move(group.second), budget, workers));
  }
  return deciders;
}

}  // namespace
}  // namespace worlds

Optimum best_decisions(const Question& question, std::span<const double> utilities,
                       const std::vector<bool>& is_decision, Budget& budget, Workers& workers) {
  using namespace worlds;
  Lineage lineage = copy_of(question.lineage);
  std::vector<Decision> decisions = find_decisions(lineage, is_decision);
  const Question at_random{lineage, question.answers, question.evidence};
  std::vector<Term> terms;
  try {
    terms = compile_terms(at_random, utilities, decisions, budget);
  } catch (const ImpossibleEvidence&) {
    blame(at_random, budget, workers);
  }
  const std::vector<std::unique_ptr<Decider>> deciders =
      connect(std::move(decisions), std::move(terms), budget, workers);
  Optimum optimum;
  optimum.stopped = take_turns(deciders.size(), [&](std::size_t part, double allowance) {
    if (!deciders[part]->advance(allowance)) return false;
    if (deciders[part]->score() == -infinity) blame(at_random, budget, workers);
    return true;
  });
  for (const std::unique_ptr<Decider>& decider : deciders) {
    if (decider->score() == -infinity) throw Stopped(optimum.stopped);
    optimum.score += decider->score();
    optimum.upper += decider->upper();
    decider->list_taken(optimum.coins);
  }
  std::ranges::sort(optimum.coins);
  return optimum;
}

}  // namespace maybelog::count
