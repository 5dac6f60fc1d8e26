#include "explain/proofs/prover.hpp"

#include "explain/proofs/proof_search.hpp"
#include "explain/step_list.hpp"

namespace maybelog::explain {
namespace {

/// After a stop in the search, the seconds left for the proofs that it has met.
constexpr double salvage_seconds = 0.2;

}  // namespace

void Prover::prove(Literal answer, std::size_t top, ExplainedAnswer& explained) {
  const ProofSpace space(rules_, answer, context_.budget);
  const DerivationIndex index(space.graph);
  Weights weights(rules_.lineage(), space.assumptions, evidence_, context_);
  ProofSearch search(space.graph, weights, context_.budget);
  std::optional<Stop> stop;
  const auto next = [&] {
    try {
      if (!stop) return search.next();
    } catch (const Stopped& stopped) {
      stop = stopped.reason;
      context_.budget.allow_grace(salvage_seconds);
    }
    return search.next_found();
  };
  std::vector<Assumptions> sets;
  while (sets.size() < top) {
    std::optional<Assumptions> set = next();
    if (!set) break;
    explained.proofs.push_back(
        {weights.probability(*set), answer.is_negated()
                                        ? negated_answer(answer, explained.answer)
                                        : list_steps(answer, space, shallowest_trees(index, *set))});
    explained.covered = explained.proofs[0].probability;
    sets.push_back(std::move(*set));
  }
  explained.covered = weights.probability_of_any(sets);
  if (stop) throw Stopped(*stop);
}

std::vector<Step> Prover::negated_answer(Literal literal, const Answer& answer) {
  return {
      {Step::Kind::negation, answer.atom, count_exactly(rules_.lineage(), {&literal, 1}, {}, context_)[0]}};
}

std::vector<Step> Prover::list_steps(Literal answer, const ProofSpace& space,
                                     std::span<const std::uint32_t> tops) {
  const auto tree_of = [&](AtomId atom) -> Tree {
    if (rules_.is_certain(Literal(atom))) return {atom, rules_.certain_instance(atom)};
    return {atom, space.instances[tops[space.atoms.find(node_of(Literal(atom)))]]};
  };
  StepList list(wording_, tree_of, context_.budget);
  list.add(answer);
  std::vector<Step> steps = std::move(list.steps());

  std::vector<Step*> negations;
  std::vector<Literal> negated_goals;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const StepList::Source source = list.sources()[i];
    if (steps[i].kind == Step::Kind::negation) {
      if (rules_.is_certain(source.literal)) continue;
      negations.push_back(&steps[i]);
      negated_goals.push_back(source.literal);
    } else if (!source.fact.is_coin()) {
      steps[i].other_derivations = count_derivations(source.fact.atom()) - 1;
    }
  }
  const std::vector<double> probabilities = count_exactly(rules_.lineage(), negated_goals, {}, context_);
  for (std::size_t i = 0; i < negations.size(); ++i) negations[i]->probability = probabilities[i];
  return steps;
}

std::size_t Prover::count_derivations(AtomId atom) {
  if (is_conjunction(rules_.lineage(), Literal(atom))) return 1;
  const auto [entry, is_new] = derivation_counts_.try_emplace(atom);
  if (is_new) entry->second = rules_.distinct_instances(atom).size();
  return entry->second;
}

}  // namespace maybelog::explain
