// What becomes of a rule that has succeeded: its coin, its answer and its instance.
#include <algorithm>
#include <numeric>

#include "reason/resolve/resolver.hpp"

namespace maybelog::reason {
namespace {

constexpr std::uint64_t derivations_between_reports = 1 << 12;

}  // namespace

void Resolver::derive(Frame& frame) {
  const Rule& rule = rule_of(frame);
  Subgoal& subgoal = subgoals_[frame.subgoal];
  const std::optional<Row> grounding = rule.toss ? pick_coin(frame) : 0;
  if (!grounding) return;
  const std::optional<bool> coin = !rule.toss ? true
                                   : implied_ ? implied_->truth(RuleCoin{*rule.toss, *grounding})
                                              : std::nullopt;
  if (coin == false) return;

  unifier_.copy_all(code_[frame.rule].head, frame.start.cells, tuple_);
  const std::uint32_t width = unifier_.width(tuple_);
  if (width > 0 && subgoal.wanted != Wanted::any) {
    if (rule.only_mentions) return;
    if (rule.is_optional) return note_unlistable(rule);
    if (!subgoal.openness) subgoal.openness = why_open(frame);
    subgoals_.doubt_facts(subgoal.predicate);
  }
  const Subgoals::Added added = add_answer(frame.subgoal, tuple_);
  const std::span<const Row> premises = premises_of(frame);
  if (added.is_new && subgoal.is_cyclic && !rule.may_reorder) limit_answers(frame, width);
  if (added.is_new && rules_.keeps_order && code_[subgoal.predicate].has_rows_and_rules)
    lines_[frame.subgoal].push_back(line_of(frame));
  if (added.is_settled) return;
  const auto holds = [&](std::uint32_t at) { return truth({rule.body[at].predicate, premises[at]}) == true; };
  if (implied_ && coin && !rule.only_mentions &&
      std::ranges::all_of(model_.instances[frame.rule].recorded, holds))
    model_.relation(subgoal.predicate).make_certain(added.row);
  model_.add_instance(frame.rule, added.row, premises, *grounding);
  if (model_.derivations % derivations_between_reports == 0)
    context_.budget.report({"reasoning", model_.derivations});
}

/// The row of the rule's grounding. Nothing if that is not ground.
std::optional<Row> Resolver::pick_coin(Frame& frame) {
  const Choice& choice = rules_.choices[rule_of(frame).toss->choice];
  tuple_.clear();
  for (const VariableId variable : choice.variables) {
    const Value value{unifier_.variable(index_of(variable)), frame.start.cells};
    if (!unifier_.is_ground(value)) {
      const Term named = Term::of(variable, choice.clause->location);
      const Term* in_head = find_unbound(frame, rule_of(frame).head.arguments);
      fall_short(frame, unbound_in(frame, {in_head != nullptr ? in_head : &named, 1}));
      return std::nullopt;
    }
    tuple_.push_back(unifier_.copy(value));
  }
  Groundings& groundings = model_.groundings[rule_of(frame).toss->choice];
  const Row row = groundings.values.insert(tuple_);
  if (groundings.probabilities.size() > std::size_t{row} * choice.probabilities.size()) return row;
  try {
    const auto values = builtins_.ground_values(choice.probabilities, frame.start.cells);
    groundings.probabilities.append(evaluate_probabilities(choice.probabilities, *values, context_.symbols));
  } catch (const InputError& error) {
    blame_caller(frame, error);
  }
  return row;
}

Subgoals::Added Resolver::add_answer(SubgoalId id, Tuple answer) {
  const Subgoals::Added added = subgoals_.add_answer(id, answer);
  if (!added.is_new) return added;
  for (const std::uint32_t consumer : subgoals_[id].consumers) {
    if (!std::exchange(consumers_[consumer].is_due, true)) due_.push_back(consumer);
  }
  return added;
}

/// Where the rule stands, or the given fact that it copies. The rows of another file come before all rules.
std::size_t Resolver::line_of(const Frame& frame) {
  const Rule& rule = rule_of(frame);
  if (rule.clause != nullptr) return rule.clause->location.source->line_at(rule.clause->location.offset);
  const Source& of_rules = *rules_.rules[code_[rule.head.predicate].rules[1]].clause->location.source;
  const Origin origin = model_.relation(rule.body[0].predicate).table()->origin(premises_of(frame)[0]);
  return context_.symbols.text_of(origin.file) == of_rules.name() ? origin.line : 0;
}

/// Answers are found in Prolog's order, but for those of a cycle, and of given facts that stand among rules.
void Resolver::order_answers(SubgoalId id) {
  Subgoal& subgoal = subgoals_[id];
  const auto lines = lines_.extract(id);
  const Relation& relation = model_.relation(subgoal.predicate);
  if (subgoal.is_cyclic) {
    const auto precedes = [&](SymbolId left, SymbolId right) {
      return context_.symbols.compare(left, right) < 0;
    };
    std::ranges::stable_sort(subgoal.answers, [&](Row left, Row right) {
      return std::ranges::lexicographical_compare(relation.row(left), relation.row(right), precedes);
    });
  } else if (lines) {
    std::vector<Row> order(subgoal.answers.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Row at) { return lines.mapped()[at]; });
    for (Row& at : order) at = subgoal.answers[at];
    subgoal.answers = std::move(order);
  }
}

}  // namespace maybelog::reason
