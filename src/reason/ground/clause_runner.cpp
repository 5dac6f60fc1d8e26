#include "reason/ground/clause_runner.hpp"

#include "program/arithmetic.hpp"

namespace maybelog::reason {

ClauseRunner::ClauseRunner(Model& model, const Components& strata, Context& context)
    : model_(model), strata_(strata), context_(context), pacer_(context.budget) {
  std::vector<Term> expressions;
  for (std::size_t choice = 0; choice < model.groundings.size(); ++choice) {
    const std::vector<Definition>& heads = model.rules.choices[choice].ground_heads;
    FlatArray<double>& probabilities = model.groundings[choice].probabilities;
    while (probabilities.size() < heads.size()) {
      expressions.clear();
      for (const Head& head : heads[probabilities.size()].clause->heads)
        expressions.push_back(*head.probability);
      probabilities.append(evaluate_probabilities(expressions, {}, context.symbols));
    }
  }
  std::unordered_map<PredicateId, PredicateId> asked;  // By absence
  for (const Negation& negation : model.rules.negations) asked[negation.absent] = negation.asked;
  for (const Rule& rule : model.rules.rules) {
    for (std::size_t position = 0; position < rule.body.size() && !rule.ground.empty(); ++position) {
      const auto negation = asked.find(rule.body[position].predicate);
      if (negation == asked.end()) continue;
      for (const GroundHeads& heads : rule.ground)
        model.relation(negation->second)
            .insert(arguments_of(heads.clause->conjuncts()[position].unnegated().call));
    }
  }
}

void ClauseRunner::start(std::uint32_t rule) {
  for (std::uint32_t clause = 0; clause < model_.rules.rules[rule].ground.size(); ++clause)
    ready_.push_back({rule, clause, 0});
}

void ClauseRunner::notice_growth(PredicateId predicate) {
  const auto entry = waiting_.find(predicate);
  if (entry == waiting_.end()) return;
  auto& [noticed, by_hash] = entry->second;
  for (const Relation& relation = model_.relation(predicate); noticed < relation.size(); ++noticed) {
    if (auto woken = by_hash.extract(hash_of(relation.row(noticed))))
      ready_.insert(ready_.end(), woken.mapped().begin(), woken.mapped().end());
  }
}

void ClauseRunner::run() {
  if (!ready_.empty()) ++model_.rounds;
  // NOLINTNEXTLINE(modernize-loop-convert): an attempt may make others ready.
  for (std::size_t next = 0; next < ready_.size(); ++next) attempt(ready_[next]);
  ready_.clear();
}

Tuple ClauseRunner::arguments_of(const Term& atom) {
  pacer_.step();
  arguments_.clear();
  for (const Term& argument : atom.arguments)
    arguments_.push_back(instantiate(argument, {}, context_.symbols));
  return arguments_;
}

void ClauseRunner::attempt(Attempt attempt) {
  const Rule& rule = model_.rules.rules[attempt.rule];
  const GroundHeads& heads = rule.ground[attempt.clause];
  const std::span<const Goal> goals = heads.clause->conjuncts();
  const auto find = [&](std::size_t at) {
    return model_.relation(rule.body[at].predicate)
        .find(arguments_of(goals[at].unnegated().call), context_.budget);
  };
  body_.resize(std::max(body_.size(), goals.size()));
  for (std::uint32_t at = attempt.found; at < goals.size(); ++at) {
    body_[at] = find(at);
    if (body_[at] != no_row) continue;
    const PredicateId missing = rule.body[at].predicate;
    if (strata_.of_vertex[index_of(missing)] != strata_.of_vertex[index_of(rule.head.predicate)]) return;
    return waiting_[missing].by_hash[hash_of(arguments_)].push_back({attempt.rule, attempt.clause, at});
  }
  for (std::uint32_t at = 0; at < attempt.found; ++at) body_[at] = find(at);
  for (std::uint32_t head = heads.first; head < heads.end; ++head) {
    const Row row = model_.relation(rule.head.predicate).insert(arguments_of(heads.clause->heads[head].atom));
    model_.add_instance(attempt.rule, row, body_, heads.first_grounding + head);
  }
  notice_growth(rule.head.predicate);
}

}  // namespace maybelog::reason
