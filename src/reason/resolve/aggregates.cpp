// The subgoal of an aggregate gathers an item for each answer of its goal, and then folds them into its own
// answers.
#include <array>

#include "reason/collect.hpp"
#include "reason/negative_loop.hpp"
#include "reason/resolve/resolver.hpp"

namespace maybelog::reason {

void Resolver::collect_item(Frame& frame, const Aggregate& aggregate) {
  using Fold = Aggregate::Fold;
  const Fact fact{rule_of(frame).body.back().predicate, premises_of(frame).back()};
  Item item{{}, fact.row, truth(fact) == true};
  if (aggregate.fold == Fold::list || aggregate.fold == Fold::set || aggregate.fold == Fold::probability) {
    // The variables of one element are no other's, and not the group's.
    unifier_.start_copies(aggregate.fold == Fold::probability
                              ? 0
                              : std::max(frame.item_width, unifier_.width(subgoals_.call_of(frame.subgoal))));
    item.value = unifier_.copy({code_[subgoals_[frame.subgoal].predicate].item, frame.start.cells});
    frame.item_width = std::max(frame.item_width, unifier_.width(item.value));
  } else if (aggregate.fold != Fold::count) {
    const auto values = builtins_.ground_values({&aggregate.item, 1}, frame.start.cells);
    if (!values) return fall_short(frame, unbound_in(frame, {&aggregate.item, 1}));
    Symbols& symbols = context_.symbols;
    item.value = aggregate.item.is_compound() ? to_symbol(evaluate(aggregate.item, *values, symbols), symbols)
                                              : instantiate(aggregate.item, *values, symbols);
  }
  items_.push_back(item);
}

bool Resolver::fold(Frame& frame, const Aggregate& aggregate) {
  const Tuple call = subgoals_.call_of(frame.subgoal);
  const std::span<Item> items = std::span(items_).subspan(frame.first_item);
  std::vector<SymbolId> answer(call.begin(), call.end());
  const auto give = [&](SymbolId result, Row partial) {
    answer.back() = result;
    Subgoal& subgoal = subgoals_[frame.subgoal];
    if (unifier_.width(result) > 0 && !subgoal.openness) {
      subgoal.openness = std::make_shared<Shortfall>(
          Shortfall{aggregate.item.location, "the goal leaves a variable of this term unbound"});
    }
    const Subgoals::Added added = add_answer(frame.subgoal, answer);
    if (!added.is_settled)
      model_.add_instance(code_[aggregate.result].rules[0], added.row, std::array{partial, no_row}, 0);
  };
  if (aggregate.fold != Aggregate::Fold::probability) {
    try {
      for (const Outcome outcome : fold_items(aggregate, items, call, code_, model_, unifier_, context_))
        give(outcome.value, outcome.partial);
    } catch (const InputError& error) {
      blame_caller(frame, error);
    }
    return true;
  }

  std::optional<SubgoalId> condition;
  if (aggregate.condition) {
    if (unifier_.width(call[0]) > 0) {
      fall_short(frame,
                 std::make_shared<Shortfall>(Shortfall{
                     aggregate.item.location, "a variable is unbound in the evidence of this subquery"}));
      return true;
    }
    tuple_.assign(1, call[0]);
    condition = find_or_start(*aggregate.condition, Wanted::answers, subgoals_[frame.subgoal].site);
    if (!condition) return false;
    if (!subgoals_[*condition].is_complete) refuse_loop(frame, *condition);
    if (subgoals_[*condition].shortfall)
      refuse_in(frame, "the evidence of this subquery cannot run", "it is a list of goals");
  }
  const std::vector<double> probabilities = count(frame, items, condition);
  const Tuple group = call.first(call.size() - 1);
  const Row start = model_.relation(aggregate.partial).append(group);
  model_.add_instance(code_[aggregate.partial].rules[0], start, {}, 0);
  if (items.empty() && unifier_.width(group) == 0) give(context_.symbols.real(0), start);
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!group.empty()) std::ranges::copy(context_.symbols.arguments_of(items[i].value), answer.begin());
    give(to_symbol(probabilities[i], context_.symbols), start);
  }
  return true;
}

std::vector<double> Resolver::count(const Frame& frame, std::span<const Item> items,
                                    std::optional<SubgoalId> condition) {
  const Numbering numbering(model_);
  const Aggregate& aggregate = *aggregate_of(frame);
  const PredicateId goal = rules_.rules[code_[aggregate.partial].rules[1]].body.back().predicate;
  std::vector<Literal> roots;
  for (const Item& item : items) roots.push_back(numbering.literal({goal, item.row}));
  if (condition) {
    const std::vector<Row>& rows = subgoals_[*condition].answers;
    roots.push_back(rows.empty() ? Literal::never() : numbering.literal({*aggregate.condition, rows[0]}));
  }
  const Lineage lineage = collect_lineage(model_, numbering, context_);
  if (may_loop_through_negation(rules_))
    refuse_negative_loop(lineage, roots, model_, numbering, context_.symbols);
  auto probabilities =
      counter_(lineage, std::span(roots).first(items.size()), std::span(roots).subspan(items.size()));
  if (!probabilities) fail(aggregate.item.location, "the evidence of this subquery holds in no world");
  return std::move(*probabilities);
}

}  // namespace maybelog::reason
