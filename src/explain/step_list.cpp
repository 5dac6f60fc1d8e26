#include "explain/step_list.hpp"

#include <algorithm>
#include <tuple>

#include "explain/clause_text.hpp"
#include "program/operators.hpp"
#include "program/print.hpp"

namespace maybelog::explain {
namespace {

const Term* find_term(const Term& term, Location location) {
  if (term.location.offset == location.offset) return &term;
  for (const Term& argument : term.arguments) {
    if (const Term* found = find_term(argument, location)) return found;
  }
  return nullptr;
}

/// The negation or the call that is written at this place, be it as an argument of another.
std::optional<Goal> find_goal(const Goal& goal, Location location) {
  if (goal.kind == Goal::Kind::negation && goal.location.offset == location.offset) return goal;
  if (const Term* found = goal.kind == Goal::Kind::call ? find_term(goal.call, location) : nullptr)
    return Goal{Goal::Kind::call, *found, {}, location};
  for (const Goal& part : goal.parts) {
    if (std::optional<Goal> found = find_goal(part, location)) return found;
  }
  return std::nullopt;
}

bool is_one_atom(const Goal& goal, const Symbols& symbols) {
  return goal.kind == Goal::Kind::call &&
         (!goal.call.is_compound() || find_operator(symbols.text_of(goal.call.symbol)) == nullptr);
}

}  // namespace

std::size_t StepList::add(Literal tree) {
  const std::size_t root = position_of(tree);
  while (!undescribed_.empty()) {
    const std::size_t position = undescribed_.back();
    undescribed_.pop_back();
    describe(position);
  }
  return root;
}

std::size_t StepList::position_of(Literal tree) {
  pacer_.step();
  Literal fact = tree;
  while (!tree.is_coin()) {
    const Tree top = tree_of_(tree.atom());
    if (!only_forwards(top)) break;
    const bool is_made = model_.rules[fact_of(tree).predicate].role == Role::auxiliary;
    tree = top.instance.literals[0];
    if (is_made) fact = tree;
  }
  std::uint32_t& position = positions_[node_of(tree)];
  if (position != IdMap::none) return position;
  position = steps_.size();
  undescribed_.push_back(position);
  steps_.emplace_back();
  sources_.push_back({tree, fact});
  return position;
}

/// Whether it is an OR of one tree, or a rewrite's copy of one: a query's answer, or a row of a table.
bool StepList::only_forwards(const Tree& tree) const {
  if (tree.instance.rule == Instance::no_rule) return tree.instance.literals.size() == 1;
  const Rule& rule = model_.rules.rules[tree.instance.rule];
  const std::vector<std::uint32_t>& recorded = model_.instances[tree.instance.rule].recorded;
  return rule.height == 0 && recorded.size() == 1 && role_of(rule.body[recorded[0]]) != Role::absence;
}

reason::Fact StepList::fact_of(Literal literal) const {
  const bool is_leaf = literal.is_coin() || literal.is_negated();
  return *wording_.numbering().fact(is_leaf ? literal : Literal(tree_of_(literal.atom()).root));
}

void StepList::describe(std::size_t position) {
  const Literal literal = sources_[position].literal;
  if (literal.is_coin()) {
    Influence coin = wording_.coin(literal.coin());
    steps_[position] = {.atom = std::move(coin.fact),
                        .probability = coin.probability,
                        .file = std::move(coin.file),
                        .line = coin.line};
    return;
  }
  const Tree tree = tree_of_(literal.atom());
  const reason::Fact fact = fact_of(literal);
  const bool is_disjunction =
      model_.rules[fact.predicate].role == Role::auxiliary &&
      std::ranges::count(model_.rules.queries, fact.predicate, &Request::predicate) == 0;
  Step step{.kind = Step::Kind::any, .atom = is_disjunction ? "a disjunction" : wording_.atom(fact)};
  if (tree.instance.rule == Instance::no_rule) {
    for (const Literal member : tree.instance.literals) step.premises.push_back(position_of(member));
    steps_[position] = std::move(step);
    return;
  }
  const Rule& rule = model_.rules.rules[tree.instance.rule];
  step.kind =
      rule.height > 0 || rule.clause == nullptr || is_disjunction ? Step::Kind::rule : Step::Kind::fact;
  if (rule.clause != nullptr) step.rule = wording_.clause(*rule.clause);
  if (rule.toss) step.probability = wording_.probability(tree.instance.literals.back().coin());
  locate(step, rule.clause != nullptr ? rule.clause->location : rule.head.location);
  steps_[position] = std::move(step);
  add_premises(position, tree);
}

// A long disjunction, an aggregate or a call of a goal has a predicate of its own, whose goals take its place
// here.
void StepList::add_premises(std::size_t position, const Tree& tree) {
  std::vector<std::tuple<Tree, Premise, Location>>
      pending;  // Each with the place of the user's goal above it
  std::vector<Premise> premises;
  const auto push_goals = [&](const Tree& owner, Location above) {
    const bool is_internal =
        above.source != nullptr && model_.rules.is_internal(model_.rules.rules[owner.instance.rule]);
    list_premises(model_, owner.instance, premises);
    for (auto premise = premises.rbegin(); premise != premises.rend(); ++premise) {
      if (premise->goal != nullptr)
        pending.emplace_back(owner, *premise, is_internal ? above : premise->goal->location);
    }
  };
  push_goals(tree, {});
  while (!pending.empty()) {
    const auto [owner, premise, place] = pending.back();
    pending.pop_back();
    const Role role = role_of(*premise.goal);
    if (role == Role::auxiliary && tree_of_(premise.literal.atom()).instance.rule != Instance::no_rule) {
      push_goals(tree_of_(premise.literal.atom()), place);
      continue;
    }
    const std::size_t below =
        role == Role::absence ? add_negation(owner, premise) : position_of(premise.literal);
    if (role == Role::absence) locate(steps_[below], place);
    steps_[position].premises.push_back(below);
  }
}

std::size_t StepList::add_negation(const Tree& tree, const Premise& premise) {
  const Rule& rule = model_.rules.rules[tree.instance.rule];
  std::optional<Goal> goal;
  if (rule.clause != nullptr) goal = find_goal(rule.clause->body, premise.goal->location);
  // An aggregate passes an answer of its goal that fails.
  const bool skips =
      std::ranges::count(model_.rules.aggregates, rule.head.predicate, &Aggregate::partial) > 0;
  Step step{.kind = Step::Kind::negation};
  step.atom = goal ? goal_text(*goal, spell_variables(tree), wording_.symbols())
                   : "nothing blocks " + wording_.atom(*wording_.numbering().fact(Literal(tree.root)));
  if (skips)
    step.atom = goal && is_one_atom(*goal, wording_.symbols()) ? "\\+" + step.atom : "\\+(" + step.atom + ')';
  steps_.push_back(std::move(step));
  sources_.push_back({premise.literal, Literal::never()});
  return steps_.size() - 1;
}

/// The values that the head and the premises give to the variables of the tree's clause.
std::vector<std::string> StepList::spell_variables(const Tree& tree) {
  const Rule& rule = model_.rules.rules[tree.instance.rule];
  std::vector<std::string> variables = rule.clause->variable_names;
  const auto match = [&](const Atom& atom, reason::Fact fact) {
    const Tuple values = model_.relation(fact.predicate).row(fact.row);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Term& argument = atom.arguments[i];
      if (argument.is_variable() && index_of(argument.variable) < variables.size())
        variables[index_of(argument.variable)] = to_text(values[i], wording_.symbols());
    }
  };
  match(rule.head, *wording_.numbering().fact(Literal(tree.root)));
  std::vector<Premise> premises;
  list_premises(model_, tree.instance, premises);
  for (const Premise& premise : premises) {
    if (premise.goal != nullptr && !is_constant(premise.literal))
      match(*premise.goal, fact_of(premise.literal));
  }
  return variables;
}

}  // namespace maybelog::explain
