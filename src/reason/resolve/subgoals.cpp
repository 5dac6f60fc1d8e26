#include "reason/resolve/subgoals.hpp"

namespace maybelog::reason {

Subgoals::Subgoals(Model& model, Context& context)
    : model_(model), context_(context), calls_(model.relations.size()) {
  for (const Relation& relation : model.relations) settled_.push_back(relation.size());
}

Subgoals::Calls& Subgoals::calls_to(PredicateId predicate) {
  std::unique_ptr<Calls>& calls = calls_[index_of(predicate)];
  if (!calls) calls = std::make_unique<Calls>(model_.rules[predicate].signature.arity);
  return *calls;
}

Tuple Subgoals::call_of(SubgoalId id) {
  const Subgoal& subgoal = (*this)[id];
  return calls_to(subgoal.predicate).variants[index_of(subgoal.wanted)].calls.row(subgoal.call);
}

std::optional<SubgoalId> Subgoals::find(PredicateId predicate, Wanted wanted, Tuple call) {
  Variants& variants = calls_to(predicate).variants[index_of(wanted)];
  const Row row = variants.calls.find(call, context_.budget);
  return row != no_row ? std::optional(variants.ids[row]) : std::nullopt;
}

SubgoalId Subgoals::add(PredicateId predicate, Wanted wanted, Tuple call) {
  Calls& calls = calls_to(predicate);
  Variants& variants = calls.variants[index_of(wanted)];
  const bool shares_facts = wanted == Wanted::answers && !model_.rules[predicate].depends_on_call &&
                            !(is_conditional_ && calls.has_doubtful_facts);
  subgoals_.push_back({.predicate = predicate,
                       .wanted = wanted,
                       .shares_facts = shares_facts,
                       .call = variants.calls.insert(call)});
  return variants.ids.emplace_back(id_at<SubgoalId>(subgoals_.size() - 1));
}

Subgoals::Added Subgoals::add_answer(SubgoalId id, Tuple answer) {
  const Added added = find_answer(id, answer);
  if (added.is_new) (*this)[id].answers.push_back(added.row);
  return added;
}

Subgoals::Added Subgoals::find_answer(SubgoalId id, Tuple answer) {
  const Subgoal& subgoal = (*this)[id];
  Relation& relation = model_.relation(subgoal.predicate);
  if (subgoal.wanted == Wanted::any && !subgoal.answers.empty()) return {subgoal.answers[0], false, false};
  if (subgoal.wanted != Wanted::answers) return {relation.append(answer), true, false};

  Calls& calls = calls_to(subgoal.predicate);
  Added added{no_row, true, false};
  if (subgoal.shares_facts) {
    const Row count = relation.size();
    added.row = relation.insert(answer);
    if (added.row == count) {
      calls.finders.resize(count, SubgoalId::none);
      calls.finders.push_back(id);
      return added;
    }
    const SubgoalId finder = added.row < calls.finders.size() ? calls.finders[added.row] : SubgoalId::none;
    if (finder == id) return {added.row, false, false};
    added.is_settled = added.row < settled_[index_of(subgoal.predicate)] ||
                       ((*this)[finder].is_complete && !calls.has_doubtful_facts);
  }
  key_.assign(answer.begin(), answer.end());
  key_.push_back(context_.symbols.integer(index_of(id)));
  const Row known = calls.answers.insert(key_);
  added.is_new = known == calls.facts.size();
  if (added.is_new) calls.facts.push_back(subgoal.shares_facts ? added.row : relation.append(answer));
  added.row = calls.facts[known];
  return added;
}

void Subgoals::settle_all() {
  for (std::size_t i = 0; i < settled_.size(); ++i) settled_[i] = model_.relations[i].size();
  is_conditional_ = true;
}

}  // namespace maybelog::reason
