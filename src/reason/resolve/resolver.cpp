#include "reason/resolve/resolver.hpp"

#include <algorithm>

namespace maybelog::reason {
namespace {

/// A subquery ignores the evidence, and so does the body of a query, which says what to ask about. A negated
/// query lists the very atoms that are ruled out.
bool may_assume_evidence(const RuleSet& rules) {
  std::vector<bool> is_query(rules.predicates.size());
  for (const Request& query : rules.queries) is_query[index_of(query.predicate)] = query.is_resolved;
  const auto enumerates = [&](const Atom& atom) {
    return atom.only_enumerates && !atom.is_builtin() && rules[atom.predicate].has_lineage() &&
           rules[atom.predicate].role != Role::given;
  };
  const auto has_body = [&](const Rule& rule) {
    return is_query[index_of(rule.head.predicate)] && std::ranges::any_of(rule.body, enumerates);
  };
  const auto is_negated = [](const Request& query) { return query.is_resolved && query.negated; };
  return !rules.evidence.empty() && std::ranges::none_of(rules.queries, is_negated) &&
         std::ranges::any_of(rules.queries, &Request::is_resolved) &&
         std::ranges::none_of(rules.rules, has_body) &&
         std::ranges::count(rules.aggregates, Aggregate::Fold::probability, &Aggregate::fold) == 0;
}

}  // namespace

void resolve(Model& model, const Counter& counter, Context& context) {
  const RuleSet& rules = model.rules;
  if (std::ranges::none_of(rules.rules, &Rule::is_resolved)) return;
  Resolver resolver(model, counter, context);
  for (const Request& observed : rules.evidence) resolver.answer(observed);
  if (may_assume_evidence(rules)) resolver.assume_evidence();
  for (const Request& query : rules.queries) resolver.answer(query);
}

Resolver::Resolver(Model& model, const Counter& counter, Context& context)
    : model_(model),
      rules_(model.rules),
      counter_(counter),
      context_(context),
      pacer_(context.budget),
      unifier_(context),
      code_(rules_, unifier_, context),
      subgoals_(model, context),
      builtins_(rules_, unifier_, solution_values_, context),
      running_(rules_.predicates.size(), SubgoalId::none) {
  ++model.rounds;
}

void Resolver::assume_evidence() {
  implied_.emplace(model_, context_);
  subgoals_.settle_all();
}

std::optional<bool> Resolver::truth(Fact fact) const {
  if (!rules_[fact.predicate].has_lineage() || model_.relation(fact.predicate).is_certain(fact.row))
    return true;
  return implied_ ? implied_->truth(fact) : std::nullopt;
}

void Resolver::answer(const Request& request) {
  if (!request.is_resolved) return;
  tuple_.resize(request.shown.arity);
  for (std::uint32_t i = 0; i < tuple_.size(); ++i) tuple_[i] = unifier_.variable(i);
  find_or_start(request.predicate, Wanted::answers, nullptr);
  const Subgoal& root = subgoals_[frames_[0].subgoal];
  while (!frames_.empty()) {
    pacer_.step();
    Frame& frame = frames_.back();
    if (frame.has_succeeded) {
      start_next_goal(frame);
    } else if (choices_.size() > frame.first_choice) {
      backtrack(frame);
    } else if (!frame.untried.empty()) {
      start_rule(frame);
    } else {
      finish(frame);
    }
  }
  if (const auto& fault = root.shortfall ? root.shortfall : root.openness)
    fail(fault->location, fault->cause, fault->hint);
}

Resolver::Frame& Resolver::push_frame(SubgoalId subgoal, std::span<const std::uint32_t> rules) {
  const auto size = [](const auto& stack) { return static_cast<std::uint32_t>(stack.size()); };
  const SubgoalId outer = std::exchange(running_[index_of(subgoals_[subgoal].predicate)], subgoal);
  return frames_.emplace_back(Frame{subgoal, rules, unifier_.mark(), size(choices_), size(premises_),
                                    size(due_), size(items_), outer});
}

// The rule of an aggregate starts with the chain so far, which is left to `fold`.
void Resolver::start_rule(Frame& frame) {
  frame.rule = frame.untried.front();
  frame.untried = frame.untried.subspan(1);
  const RuleCode& code = code_[frame.rule];
  const Tuple call = subgoals_.call_of(frame.subgoal);
  unifier_.undo(frame.start);
  const std::uint32_t base = unifier_.allocate(code.variable_count);
  const std::uint32_t call_base = unifier_.allocate(unifier_.width(call));
  for (std::size_t i = 0; i < code.head.size(); ++i) {
    if (!unifier_.unify({code.head[i], base}, {call[i], call_base})) return;
  }
  premises_.truncate(frame.first_premise);
  premises_.resize(frame.first_premise + code.goals.size(), no_row);
  if (aggregate_of(frame) != nullptr) premises_of(frame)[0] = 0;
  frame.first_waiting = 0;
  frame.has_succeeded = true;
}

void Resolver::start_next_goal(Frame& frame) {
  const std::vector<Atom>& goals = rule_of(frame).body;
  const std::span<const Row> premises = premises_of(frame);
  while (frame.first_waiting < goals.size() && premises[frame.first_waiting] != no_row) ++frame.first_waiting;
  if (frame.first_waiting == goals.size()) {
    frame.has_succeeded = false;
    const Aggregate* aggregate = aggregate_of(frame);
    return aggregate != nullptr ? collect_item(frame, *aggregate) : derive(frame);
  }
  blocker_.reset();
  bool follows_call = false;
  for (std::uint32_t position = first_to_try(frame); position < goals.size(); ++position) {
    if (premises[position] != no_row) continue;
    if (start_goal(frame, position, follows_call)) return;
    follows_call = follows_call || (goals[position].binds() && !is_arithmetic(goals[position].builtin));
  }
  fall_short(frame, why_stuck(frame));
}

/// Where order is free, a call with no value to go by lets one that has some go first.
std::uint32_t Resolver::first_to_try(const Frame& frame) {
  const Rule& rule = rule_of(frame);
  if (!rule.may_reorder || aggregate_of(frame) != nullptr) return frame.first_waiting;
  const auto is_call = [&](std::uint32_t at) {
    return !rule.body[at].is_builtin() && !code_[rule.body[at].predicate].negated;
  };
  const auto has_value = [&](SymbolId term) {
    return !unifier_.is_variable(unifier_.walk({term, frame.start.cells}).term);
  };
  for (std::uint32_t at = frame.first_waiting; at < rule.body.size() && is_call(frame.first_waiting); ++at) {
    const std::vector<SymbolId>& terms = code_[frame.rule].goals[at];
    if (premises_of(frame)[at] == no_row && is_call(at) &&
        (terms.empty() || std::ranges::any_of(terms, has_value)))
      return at;
  }
  return frame.first_waiting;
}

void Resolver::push_choice(Frame& frame, ChoicePoint choice) {
  choice.mark = unifier_.mark();
  choices_.push_back(choice);
  frame.has_succeeded = false;
}

void Resolver::backtrack(Frame& frame) {
  ChoicePoint& choice = choices_.back();
  for (; choice.next < choice.end; pacer_.step()) {
    unifier_.undo(choice.mark);
    const Row row = try_alternative(frame, choice, choice.next++);
    if (row == no_row) continue;
    premises_of(frame)[choice.position] = row;
    frame.has_succeeded = true;
    return;
  }
  pop_choice(frame);
}

Row Resolver::try_alternative(const Frame& frame, const ChoicePoint& choice, std::uint64_t alternative) {
  using enum ChoicePoint::Kind;
  const SymbolId* terms = code_[frame.rule].goals[choice.position].data();
  if (choice.kind == absence) return alternative;
  if (choice.kind == solutions) {
    const auto& [count, first_argument, width, first_integer, is_provisional] = choice.solutions;
    for (std::uint32_t i = 0; i < width; ++i) {
      const Value value = first_integer ? Value{context_.symbols.integer(*first_integer + alternative), 0}
                                        : solution_values_[choice.floor + alternative * width + i];
      if (!unifier_.unify({terms[first_argument + i], frame.start.cells}, value)) return no_row;
    }
    return 0;
  }
  const Atom& goal = rule_of(frame).body[choice.position];
  const Row row = choice.kind == answers      ? subgoals_[choice.producer].answers[alternative]
                  : choice.kind == candidates ? candidates_[alternative]
                                              : alternative;
  if (implied_ && !goal.only_enumerates && implied_->truth({goal.predicate, row}) == false) return no_row;
  const Tuple tuple = model_.relation(goal.predicate).row(row);
  const std::uint32_t base = choice.kind == answers ? unifier_.allocate(unifier_.width(tuple)) : 0;
  for (std::size_t i = 0; i < tuple.size(); ++i) {
    if (!unifier_.unify({terms[i], frame.start.cells}, {tuple[i], base})) return no_row;
  }
  return row;
}

void Resolver::pop_choice(Frame& frame) {
  const ChoicePoint& choice = choices_.back();
  if (choice.kind == ChoicePoint::Kind::candidates) candidates_.truncate(choice.floor);
  if (choice.kind == ChoicePoint::Kind::solutions) solution_values_.truncate(choice.floor);
  premises_of(frame)[choice.position] = no_row;
  frame.first_waiting = std::min(frame.first_waiting, choice.position);
  choices_.pop_back();
}

// Whatever has fallen due since a leader began belongs to the subgoals that it leads.
void Resolver::finish(Frame& frame) {
  if (!frame.is_consumer) {
    const Aggregate* aggregate = aggregate_of(frame);
    if (aggregate != nullptr && !subgoals_[frame.subgoal].shortfall && !fold(frame, *aggregate)) return;
    if (leaders_.back() == frame.subgoal) {
      if (due_.size() > frame.first_due) return resume_consumer();
      complete(frame.subgoal);
    }
  }
  unifier_.undo(frame.start);
  premises_.truncate(frame.first_premise);
  items_.truncate(frame.first_item);
  running_[index_of(subgoals_[frame.subgoal].predicate)] = frame.outer;
  frames_.pop_back();
}

void Resolver::resume_consumer() {
  Consumer& consumer = consumers_[due_.back()];
  due_.pop_back();
  consumer.is_due = false;
  Frame& frame = push_frame(consumer.owner, {});
  frame.rule = consumer.rule;
  frame.is_consumer = true;
  frame.round = ++consumer.rounds;
  unifier_.restore(consumer.cells);
  premises_.append(consumer.premises);
  const std::size_t end = subgoals_[consumer.producer].answers.size();
  push_choice(frame, {ChoicePoint::Kind::answers, consumer.position, std::exchange(consumer.consumed, end),
                      end, consumer.producer});
}

void Resolver::complete(SubgoalId leader) {
  const auto first = std::ranges::lower_bound(incomplete_, leader);
  const auto fell_short = std::find_if(first, incomplete_.end(),
                                       [&](SubgoalId id) { return subgoals_[id].shortfall != nullptr; });
  for (const SubgoalId id : std::span(first, incomplete_.end())) {
    Subgoal& subgoal = subgoals_[id];
    if (fell_short != incomplete_.end()) {
      const Shortfall& why = *(subgoal.shortfall = subgoals_[*fell_short].shortfall);
      // Instances that negate a subgoal which lacks answers are wrong, and cannot be taken back.
      if (subgoal.absence != no_row) fail(why.location, why.cause, why.hint);
      subgoals_.doubt_facts(subgoal.predicate);
    }
    subgoal.is_complete = true;
    subgoal.consumers = {};
    if (rules_.keeps_order) order_answers(id);
  }
  while (!consumers_.empty() && consumers_.back().owner >= leader) consumers_.pop_back();
  incomplete_.erase(first, incomplete_.end());
  leaders_.pop_back();
}

}  // namespace maybelog::reason
