// How each kind of goal starts: what it gives the search to choose from, or why it must wait.
#include <algorithm>

#include "reason/resolve/resolver.hpp"

namespace maybelog::reason {
namespace {

/// Terms that have only grown in so many nested calls in a row are taken to go on so.
constexpr std::uint8_t max_growth = 3;

}  // namespace

bool Resolver::start_goal(Frame& frame, std::uint32_t position, bool follows_call) {
  const Atom& goal = rule_of(frame).body[position];
  if (goal.is_builtin()) return start_builtin(frame, position, follows_call);
  const bool lacks_its_goal = position > 0 && rule_of(frame).body[position - 1].builtin == Builtin::extend &&
                              premises_of(frame)[position - 1] == no_row;
  if (lacks_its_goal) return false;
  const PredicateCode& callee = code_[goal.predicate];
  if (callee.is_stored) {
    start_lookup(frame, position);
    return true;
  }
  unifier_.copy_all(code_[frame.rule].goals[position], frame.start.cells, tuple_);
  if (!callee.negated) return start_call(frame, position, follows_call);
  return !(follows_call && unifier_.width(tuple_) > 0) && start_negation(frame, position, *callee.negated);
}

bool Resolver::start_builtin(Frame& frame, std::uint32_t position, bool follows_call) {
  const Atom& goal = rule_of(frame).body[position];
  const std::size_t floor = solution_values_.size();
  if (follows_call && inspects(goal.builtin)) return false;
  std::optional<Solutions> solutions;
  try {
    solutions = builtins_.solve(goal, code_[frame.rule].goals[position], frame.start.cells);
  } catch (const InputError& error) {
    blame_caller(frame, error);
  }
  if (!solutions || (solutions->is_provisional && can_be_decided_later(frame, position))) return false;
  push_choice(frame, {ChoicePoint::Kind::solutions, position, 0, solutions->count, SubgoalId::none,
                      *solutions, floor});
  return true;
}

/// Whether a goal that is yet to run, or else the caller, may bind a variable of the test.
bool Resolver::can_be_decided_later(const Frame& frame, std::uint32_t position) {
  const Rule& rule = rule_of(frame);
  const auto value_of = [&](const Term& term) {
    return unifier_.walk({unifier_.variable(index_of(term.variable)), frame.start.cells});
  };
  const auto binds = [&](const Atom& goal) {
    return goal.binds() && (goal.is_builtin() || !code_[goal.predicate].negated);
  };
  // A goal may have put the variable into another term, where any later goal that binds something may bind
  // it.
  bool is_binder_left = false;
  for (std::size_t other = 0; other < rule.body.size(); ++other) {
    if (premises_of(frame)[other] != no_row || !binds(rule.body[other])) continue;
    rule.body[other].for_each_variable(
        [&](const Term& term) { is_binder_left |= !unifier_.is_ground(value_of(term)); });
  }
  bool can = false;
  rule.body[position].for_each_variable([&](const Term& term) {
    const Value value = value_of(term);
    if (can || unifier_.is_ground(value)) return;
    const bool awaits_caller = unifier_.is_variable(value.term) && !code_[rule.head.predicate].inspects;
    const auto may_bind_it = [&](const Atom& goal) { return binds(goal) && goal.mentions(term.variable); };
    can = (awaits_caller && rule.head.mentions(term.variable)) ||
          ((awaits_caller || is_binder_left) && std::ranges::any_of(rule.body, may_bind_it));
  });
  return can;
}

void Resolver::start_lookup(Frame& frame, std::uint32_t position) {
  Relation& relation = model_.relation(rule_of(frame).body[position].predicate);
  const std::vector<SymbolId>& terms = code_[frame.rule].goals[position];
  std::uint32_t hash = 0;
  columns_.clear();
  for (std::uint32_t column = 0; column < terms.size(); ++column) {
    if (!unifier_.is_ground({terms[column], frame.start.cells})) continue;
    columns_.push_back(column);
    hash = extend_hash(hash, unifier_.copy({terms[column], frame.start.cells}));
  }
  if (columns_.empty()) return push_choice(frame, {ChoicePoint::Kind::rows, position, 0, relation.size()});
  const Index& index = relation.index(columns_);
  if (index.size() < relation.size()) relation.update_index(columns_, context_.budget);
  const std::size_t floor = candidates_.size();
  for (Row row = index.newest(hash); row != no_row; row = index.earlier(row)) {
    __builtin_prefetch(relation.row(row).data());
    candidates_.push_back(row);
  }
  std::reverse(candidates_.begin() + floor, candidates_.end());
  push_choice(frame, {.kind = ChoicePoint::Kind::candidates,
                      .position = position,
                      .next = floor,
                      .end = candidates_.size(),
                      .floor = floor});
}

bool Resolver::start_call(Frame& frame, std::uint32_t position, bool follows_call) {
  const Atom& goal = rule_of(frame).body[position];
  const PredicateCode& code = code_[goal.predicate];
  if (code.aggregate != nullptr) {
    // All results come from one chain, but a list that is given spares the others.
    const std::uint32_t width = unifier_.width(Tuple(tuple_).first(tuple_.size() - 1));
    if (follows_call && width > 0) return false;
    if (code.aggregate->fold != Aggregate::Fold::list || unifier_.width(tuple_.back()) > 0)
      tuple_.back() = unifier_.variable(width);
  }
  const Aggregate* aggregate = aggregate_of(frame);
  const bool needs_all = aggregate != nullptr || subgoals_[frame.subgoal].wanted == Wanted::proofs;
  const bool wants_proofs = needs_all && (aggregate == nullptr || aggregate->takes_proofs) &&
                            !goal.only_enumerates && code.aggregate == nullptr;
  const Atom* site = site_of(frame, position);

  // A cycle has no end of proofs, and only a run for the answers shows whether there is one.
  std::optional<SubgoalId> id = find_or_start(
      goal.predicate, wants_proofs && !code.is_recursive ? Wanted::proofs : Wanted::answers, site);
  if (id && wants_proofs && code.is_recursive) {
    const Subgoal& tried = subgoals_[*id];
    if (tried.is_complete && !tried.is_cyclic && !tried.shortfall)
      id = find_or_start(goal.predicate, Wanted::proofs, site);
  }
  if (!id) return true;
  Subgoal& callee = subgoals_[*id];
  if (callee.is_complete) {
    if (is_blocked_by(*id, position)) return false;
    push_choice(frame, {ChoicePoint::Kind::answers, position, 0, callee.answers.size(), *id});
    return true;
  }
  // The library recurses on a list, so it comes back to the same call only if that list has no known end.
  if (*id == frame.subgoal && code_[frame.rule].is_internal && rule_of(frame).clause != nullptr) return false;
  if (needs_all) refuse_loop(frame, *id);
  wait_for(*id);
  const std::span<const Row> premises = premises_of(frame);
  callee.consumers.push_back(consumers_.size());
  consumers_.push_back({frame.subgoal,
                        *id,
                        frame.rule,
                        position,
                        unifier_.save(frame.start.cells),
                        {premises.begin(), premises.end()},
                        0,
                        !callee.answers.empty()});
  if (consumers_.back().is_due) due_.push_back(consumers_.size() - 1);
  frame.has_succeeded = false;
  return true;
}

bool Resolver::start_negation(Frame& frame, std::uint32_t position, PredicateId negated) {
  if (unifier_.width(tuple_) > 0 && !subgoals_.find(negated, Wanted::any, tuple_))
    warn_of_late_binding(frame, position);
  const std::optional<SubgoalId> id = find_or_start(negated, Wanted::any, site_of(frame, position));
  if (!id) return true;
  Subgoal& callee = subgoals_[*id];
  if (!callee.is_complete) {
    // It may hold or not. Whether a ground atom then depends on its own negation shows in the lineage.
    wait_for(*id);
    subgoals_.add_answer(*id, tuple_);
  } else if (is_blocked_by(*id, position)) {
    return false;
  }
  const Row found = callee.answers.empty() ? no_row : callee.answers[0];
  frame.has_succeeded = false;
  if (found != no_row && truth({negated, found}) == true) return true;
  if (callee.absence == no_row)
    callee.absence = model_.add_absence(rule_of(frame).body[position].predicate, tuple_, found);
  push_choice(frame,
              {ChoicePoint::Kind::absence, position, callee.absence, std::uint64_t{callee.absence} + 1});
  return true;
}

std::optional<SubgoalId> Resolver::find_or_start(PredicateId predicate, Wanted wanted, const Atom* site) {
  if (const std::optional<SubgoalId> known = subgoals_.find(predicate, wanted, tuple_)) return known;
  const std::uint8_t growth = wanted == Wanted::answers ? abstract_growth(predicate) : 0;
  if (growth > max_growth) {
    if (const std::optional<SubgoalId> known = subgoals_.find(predicate, wanted, tuple_)) return known;
  }
  if (!frames_.empty()) limit_calls(frames_.back());
  const SubgoalId id = subgoals_.add(predicate, wanted, tuple_);
  Subgoal& subgoal = subgoals_[id];
  subgoal.site = site;
  subgoal.growth = std::min(growth, max_growth);
  incomplete_.push_back(id);
  leaders_.push_back(id);
  push_frame(id, code_.rules_for(predicate, tuple_));
  return std::nullopt;
}

// `holds(A) :- holds(and(A,_))` has few answers, but no end of calls. Once its terms have kept growing, the
// call becomes `holds(_)`, whose answers are then matched with what was asked. Returns for how long they
// have.
std::uint8_t Resolver::abstract_growth(PredicateId predicate) {
  const SubgoalId outer = running_[index_of(predicate)];
  if (outer == SubgoalId::none || rules_[predicate].depends_on_call) return 0;
  const Tuple before = subgoals_.call_of(outer);
  const auto is_open_compound = [&](SymbolId term) {
    return unifier_.width(term) > 0 && !unifier_.is_variable(term);
  };
  if (std::ranges::none_of(tuple_, is_open_compound)) return 0;
  std::vector<bool> has_grown;
  for (std::size_t i = 0; i < before.size(); ++i) {
    const std::size_t size = unifier_.open_size(tuple_[i]);
    const std::size_t size_before = unifier_.open_size(before[i]);
    if (size < size_before || (size == 0 && tuple_[i] != before[i])) return 0;
    has_grown.push_back(size > size_before && is_open_compound(tuple_[i]));
  }
  if (std::ranges::count(has_grown, true) == 0) return 0;
  if (subgoals_[outer].growth < max_growth) return subgoals_[outer].growth + 1;

  const Unifier::Mark start = unifier_.mark();
  std::vector<SymbolId> general = tuple_;
  std::uint32_t width = unifier_.width(tuple_);
  for (std::size_t i = 0; i < general.size(); ++i) {
    if (has_grown[i]) general[i] = unifier_.variable(width++);
  }
  unifier_.copy_all(general, unifier_.allocate(width), tuple_);
  unifier_.undo(start);
  return max_growth + 1;
}

bool Resolver::is_blocked_by(SubgoalId callee, std::uint32_t position) {
  if (subgoals_[callee].shortfall && !blocker_) blocker_.emplace(callee, position);
  return subgoals_[callee].shortfall != nullptr;
}

/// All subgoals since the callee now wait for each other.
void Resolver::wait_for(SubgoalId callee) {
  subgoals_[callee].is_cyclic = true;
  while (leaders_.back() > callee) leaders_.pop_back();
}

}  // namespace maybelog::reason
