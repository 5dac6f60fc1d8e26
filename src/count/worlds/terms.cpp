#include "count/worlds/terms.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "base/disjoint_sets.hpp"
#include "base/id_map.hpp"
#include "count/circuit/compile.hpp"
#include "count/worlds/parts.hpp"
#include "count/worlds/tosses.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::worlds {
namespace {

void sort_distinct(std::vector<std::uint32_t>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

class TermCompiler {
 public:
  TermCompiler(Lineage lineage, std::span<const Decision> decisions, Budget& budget)
      : lineage_(std::move(lineage)),
        decisions_(decisions),
        budget_(budget),
        pacer_(budget),
        tosses_(lineage_),
        decision_of_(tosses_.size(), IdMap::none),
        observer_of_(tosses_.size(), IdMap::none) {
    for (std::uint32_t decision = 0; decision < decisions.size(); ++decision)
      decision_of_[tosses_.of(decisions[decision].coins[0])] = decision;
  }

  std::vector<Term> run(const Question& question, std::span<const double> utilities) {
    is_decided_ = find_atoms_above([&](Literal coin) { return !is_chance(coin); });
    split_evidence(question.evidence);
    for (std::size_t answer = 0; answer < utilities.size(); ++answer) {
      if (utilities[answer] != 0) add_answer(question.answers[answer], utilities[answer]);
    }
    std::vector<Term> terms;
    for (auto& [key, answers] : answers_) terms.push_back(compile_term(key, std::move(answers)));
    return terms;
  }

 private:
  /// What a literal depends on.
  struct Reach {
    std::vector<std::uint32_t> scope;
    std::vector<std::uint32_t> chances;  ///< Tosses that are no decisions
    bool is_monotone = true;
    /// Each derivation has at most one literal that depends on decisions, and does not negate it. So in each
    /// world, the literal's atom holds always or if any of some decisions is taken.
    bool is_disjunctive = true;
  };
  /// What the answers of one term have in common.
  struct Key {
    auto operator<=>(const Key&) const = default;

    std::vector<std::uint32_t> scope;
    std::vector<std::uint32_t> parts;  ///< Of the evidence
    bool is_monotone;
    bool is_submodular = false;
  };
  struct Answers {
    std::vector<Literal> literals;
    std::vector<double> utilities;
  };
  struct EvidencePart {
    std::vector<Literal> literals;
    std::vector<std::uint32_t> scope;
  };

  /// Negations are passed down, so that each decision is met with the sign by which it acts.
  Reach reach_of(Literal root) {
    Reach reach;
    std::optional<bool> sign;
    IdMap seen(2 * node_limit(lineage_));
    for (std::vector<Literal> pending{root}; !pending.empty();) {
      const Literal literal = pending.back();
      pending.pop_back();
      pacer_.step();
      if (std::exchange(seen[literal.code()], 0) != IdMap::none) continue;
      if (!literal.is_coin()) {
        for (const Literal input : lineage_.literals_of(literal.atom()))
          pending.push_back(negated_if(literal.is_negated(), input));
        reach.is_disjunctive = reach.is_disjunctive && is_disjunctive(literal.atom());
      } else if (const std::uint32_t decision = decision_of_[tosses_.of(literal.coin())];
                 decision == IdMap::none) {
        reach.chances.push_back(tosses_.of(literal.coin()));
      } else {
        reach.scope.push_back(decision);
        if (decisions_[decision].is_choice || sign == !literal.is_negated()) reach.is_monotone = false;
        sign = literal.is_negated();
      }
    }
    sort_distinct(reach.scope);
    return reach;
  }

  bool is_disjunctive(AtomId atom) const {
    // Observations are gathered under atoms that are younger than `is_decided_`.
    if (index_of(atom) >= is_decided_.size()) return false;
    for (const Derivation derivation : lineage_.derivations(atom)) {
      bool has_one = false;
      for (const Literal literal : derivation) {
        if (literal.is_coin() ? is_chance(literal) : !is_decided_[index_of(literal.atom())]) continue;
        if (literal.is_negated() || std::exchange(has_one, true)) return false;
      }
    }
    return true;
  }

  void split_evidence(std::span<const Literal> evidence) {
    part_of_.reset(evidence.size());
    // An observation joins the first that has walked any atom with a coin of chance beneath it.
    std::vector<std::uint32_t> observer_of_atom(lineage_.atom_count(), IdMap::none);
    const std::vector<bool> is_uncertain = find_atoms_above([&](Literal coin) { return is_chance(coin); });
    for (std::uint32_t observation = 0; observation < evidence.size(); ++observation) {
      for (std::vector<Literal> pending{evidence[observation]}; !pending.empty();) {
        const Literal literal = pending.back();
        pending.pop_back();
        pacer_.step();
        if (literal.is_coin() ? !is_chance(literal) : !is_uncertain[index_of(literal.atom())]) continue;
        std::uint32_t& observer = literal.is_coin() ? observer_of_[tosses_.of(literal.coin())]
                                                    : observer_of_atom[index_of(literal.atom())];
        if (observer != IdMap::none) {
          part_of_.join(observer, observation);
          continue;
        }
        observer = observation;
        if (!literal.is_coin())
          std::ranges::copy(lineage_.literals_of(literal.atom()), std::back_inserter(pending));
      }
    }
    for (std::uint32_t observation = 0; observation < evidence.size(); ++observation)
      parts_[part_of_.first(observation)].literals.push_back(evidence[observation]);
    for (auto& [first, part] : parts_) {
      lineage_.add_derivation(part.literals);
      const Literal all(lineage_.end_atom());
      const Reach reach = reach_of(all);
      part.scope = reach.scope;
      answers_[{reach.scope, {first}, reach.is_monotone}] = {{all}, {0}};
    }
  }

  bool is_chance(Literal literal) const {
    return literal.is_coin() && decision_of_[tosses_.of(literal.coin())] == IdMap::none;
  }

  /// By atom: whether it reaches such a coin.
  template <typename IsSought>
  std::vector<bool> find_atoms_above(const IsSought& is_sought) const {
    std::vector<Graph::Edge> uses;
    std::vector<std::uint32_t> nearest;
    for (std::uint32_t atom = 0; atom < lineage_.atom_count(); ++atom) {
      for (const Literal literal : lineage_.literals_of(AtomId{atom})) {
        if (!literal.is_coin()) uses.emplace_back(index_of(literal.atom()), atom);
        if (literal.is_coin() && is_sought(literal)) nearest.push_back(atom);
      }
    }
    return reachable(Graph(lineage_.atom_count(), uses), std::move(nearest));
  }

  void add_answer(Literal literal, double utility) {
    Reach reach = reach_of(literal);
    Key key{std::move(reach.scope), {}, reach.is_monotone};
    for (const std::uint32_t toss : reach.chances) {
      if (observer_of_[toss] != IdMap::none) key.parts.push_back(part_of_.first(observer_of_[toss]));
    }
    sort_distinct(key.parts);
    for (const std::uint32_t part : key.parts) {
      // Evidence that no decision touches only reweighs the worlds, which keeps an answer monotone.
      key.is_monotone &= parts_[part].scope.empty();
      std::ranges::copy(parts_[part].scope, std::back_inserter(key.scope));
    }
    sort_distinct(key.scope);
    // The chance of an OR has diminishing returns, and so has any function of one decision.
    const bool gains_by_an_or = reach.is_disjunctive && (utility > 0) != literal.is_negated();
    key.is_submodular = key.is_monotone && (gains_by_an_or || key.scope.size() < 2);
    Answers& answers = answers_[std::move(key)];
    answers.literals.push_back(literal);
    answers.utilities.push_back(utility);
  }

  Term compile_term(const Key& key, Answers answers) {
    std::vector<Literal> evidence;
    for (const std::uint32_t part : key.parts)
      std::ranges::copy(parts_[part].literals, std::back_inserter(evidence));
    IdMap inputs(lineage_.coin_count());
    std::vector<double> values;
    for (const std::uint32_t decision : key.scope) {
      for (const CoinId coin : decisions_[decision].coins) {
        inputs[index_of(coin)] = static_cast<std::uint32_t>(values.size());
        values.push_back(lineage_.probability(coin));
      }
    }
    const auto input_of = [&](CoinId coin) {
      const std::uint32_t input = inputs.find(index_of(coin));
      return input == IdMap::none ? std::nullopt : std::optional(input);
    };
    return {key.scope, std::move(answers.utilities), key.is_monotone, key.is_submodular,
            compile({lineage_, answers.literals, evidence}, values, input_of, budget_)};
  }

  Lineage lineage_;
  std::span<const Decision> decisions_;
  Budget& budget_;
  Pacer pacer_;
  const Tosses tosses_;
  std::vector<std::uint32_t> decision_of_;       ///< By toss
  std::vector<std::uint32_t> observer_of_;       ///< By toss of chance: an observation that reaches it
  std::vector<bool> is_decided_;                 ///< By atom: whether it depends on a decision
  DisjointSets part_of_;                         ///< Of the observations
  std::map<std::uint32_t, EvidencePart> parts_;  ///< By their first observations
  std::map<Key, Answers> answers_;
};

}  // namespace

std::vector<Decision> find_decisions(Lineage& lineage, const std::vector<bool>& is_decision) {
  const Tosses tosses(lineage);
  std::vector<Decision> decisions;
  for (std::uint32_t toss = 0; toss < tosses.size(); ++toss) {
    const std::span<const std::uint32_t> coins = tosses.coins(toss);
    if (!is_flagged(is_decision, coins[0])) continue;
    Decision& decision =
        decisions.emplace_back(Decision{{}, lineage.choice(CoinId{coins[0]}) != ChoiceId::none});
    for (const std::uint32_t coin : coins) decision.coins.push_back(CoinId{coin});
    for (const std::uint32_t coin : coins) lineage.probabilities[coin] = 1.0 / decision.size();
  }
  return decisions;
}

std::vector<double> Term::evaluate(std::size_t row_count, std::span<const std::uint32_t> rows,
                                   std::span<const Decision> decisions, Workers& workers) const {
  std::vector<double> inputs;
  inputs.reserve(row_count * circuit.input_count());
  for (std::size_t row = 0; row < row_count; ++row) {
    for (std::size_t column = 0; column < scope.size(); ++column) {
      const Decision& decision = decisions[scope[column]];
      for (std::uint32_t position = 0; position < decision.coins.size(); ++position)
        inputs.push_back(decision.takes(rows[row * scope.size() + column], position) ? 1 : 0);
    }
  }
  std::vector<double> outputs(row_count * utilities.size());
  circuit.evaluate(row_count, inputs, outputs, workers);
  for (auto output = outputs.begin(); output != outputs.end();) {
    for (const double utility : utilities) {
      *output = std::isnan(*output) ? -std::numeric_limits<double>::infinity() : *output * utility;
      ++output;
    }
  }
  return outputs;
}

std::vector<Term> compile_terms(const Question& question, std::span<const double> utilities,
                                std::span<const Decision> decisions, Budget& budget) {
  return TermCompiler(copy_of(question.lineage), decisions, budget).run(question, utilities);
}

}  // namespace maybelog::count::worlds
