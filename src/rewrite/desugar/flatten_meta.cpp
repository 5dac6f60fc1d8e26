// Goals that take goals. One that is written out is flattened in place; any other goes through the
// dispatcher.
#include <algorithm>

#include <fmt/core.h>

#include "program/print.hpp"
#include "rewrite/desugar/flatten.hpp"

namespace maybelog::rewrite {
namespace {

using Fold = Aggregate::Fold;
using FoldName = std::pair<std::string_view, Fold>;

constexpr FoldName operations[] = {
    {"sum", Fold::sum}, {"max", Fold::max}, {"min", Fold::min}, {"bag", Fold::list}, {"set", Fold::set}};
constexpr FoldName head_functions[] = {{"sum", Fold::sum},
                                       {"max", Fold::max},
                                       {"min", Fold::min},
                                       {"avg", Fold::average},
                                       {"count", Fold::count}};
constexpr FoldName measures[] = {{"length", Fold::count}, {"proper_length", Fold::count},
                                 {"sum_list", Fold::sum}, {"sumlist", Fold::sum},
                                 {"max_list", Fold::max}, {"min_list", Fold::min}};

std::optional<Fold> find_fold(std::span<const FoldName> names, std::string_view name) {
  const auto found = std::ranges::find(names, name, &FoldName::first);
  return found != names.end() ? std::optional(found->second) : std::nullopt;
}

void add_variables(const Term& term, std::vector<Term>& variables) {
  term.for_each_variable([&](const Term& each) {
    if (std::ranges::count(variables, each.variable, &Term::variable) == 0) variables.push_back(each);
  });
}

void append(Conjunction& atoms, const Conjunction& more) {
  atoms.insert(atoms.end(), more.begin(), more.end());
}

}  // namespace

std::vector<Conjunction> Flattener::meta_call(const Goal& goal, MetaPredicate meta) {
  const Term& call = goal.call;
  const std::vector<Term>& arguments = call.arguments;
  switch (meta.kind) {
    case MetaPredicate::Kind::control: return branches(goal_of(call, symbols_));
    case MetaPredicate::Kind::call: return call_closure(call);
    case MetaPredicate::Kind::subquery: return only(subquery(call));
    case MetaPredicate::Kind::library:
      make_callable(arguments[0], meta.added);
      return only(call_of(names_.library_predicate(signature_of(call)), call));
    case MetaPredicate::Kind::forall: {
      const auto negation = [&](Goal part) {
        return Goal{Goal::Kind::negation, {}, {std::move(part)}, goal.location};
      };
      const Goal breach = negation(goal_of(arguments[1], symbols_));
      return branches(
          negation({Goal::Kind::conjunction, {}, {goal_of(arguments[0], symbols_), breach}, goal.location}));
    }
    case MetaPredicate::Kind::aggregate: break;
  }
  if (const std::optional<Aggregate> list = list_of(goal))
    return only(fold(*list, arguments[1], group_of(arguments[0], arguments[1]), arguments[2], call.location));
  return arguments.size() == 3 ? aggregate_all(call) : aggregate_by_group(call);
}

std::vector<Conjunction> Flattener::call_closure(const Term& call) {
  const Term& closure = call.arguments[0];
  if (is_written_out(closure, symbols_)) {
    std::vector<Term> arguments = closure.arguments;
    arguments.insert(arguments.end(), call.arguments.begin() + 1, call.arguments.end());
    return branches(
        goal_of(Term::compound(closure.symbol, std::move(arguments), closure.location), symbols_));
  }
  make_callable(closure, 0);
  Atom extend{.arguments = call.arguments, .location = call.location, .builtin = Builtin::extend};
  extend.arguments.push_back(new_variable(call.location));
  return only({extend, {names_.dispatcher(), {extend.arguments.back()}, call.location}});
}

/// The library only passes on the closures that it was given.
void Flattener::make_callable(const Term& closure, std::uint32_t added) {
  if (names_.is_in_library(clause_)) return;
  if (!is_written_out(closure, symbols_)) return names_.allow_any_call();
  names_.make_callable({closure.symbol, signature_of(closure).arity + added}, closure.location);
}

std::vector<Conjunction> Flattener::aggregate_all(const Term& call) {
  const Term& operation = call.arguments[0];
  if (!is_written_out(operation, symbols_)) {
    names_.allow_any_call();
    return only(call_of(names_.library_predicate(signature_of(call)), call));
  }
  const std::string_view name = symbols_.text_of(operation.symbol);
  const std::optional<Fold> kind =
      operation.arguments.size() == 1 ? find_fold(operations, name) : std::nullopt;
  if (!kind && (name != "count" || operation.is_compound())) {
    fail(operation.location,
         fmt::format("aggregate_all/3 has no operation {}", to_text(signature_of(operation), symbols_)),
         "it has count, sum(E), max(E), min(E), bag(T) and set(T)");
  }
  const Aggregate aggregate{kind.value_or(Fold::count), kind ? operation.arguments[0] : operation};
  return only(fold(aggregate, call.arguments[1], group_of(operation, call.arguments[1]), call.arguments[2],
                   call.location));
}

// aggregate(Function, Item, Group, Goal, (Group, Result)) is what a head such as pay(D, avg<S>) stands for.
// It lists the groups that can have an answer, and then folds each.
std::vector<Conjunction> Flattener::aggregate_by_group(const Term& call) {
  const Term& function = call.arguments[0];
  const Term& goal = call.arguments[3];
  std::vector<Term> group = group_of(call.arguments[1], goal);
  add_variables(call.arguments[2], group);
  Conjunction atoms{define_auxiliary(group, branches(goal_of(goal, symbols_)), call.location)};
  atoms[0].only_enumerates = true;

  const Term result = new_variable(call.location);
  const Term list = new_variable(call.location);
  const bool is_name = function.is_constant() && is_written_out(function, symbols_);
  const bool is_ours = is_name && !names_.is_users(Term::compound(function.symbol, {list, result}), clause_);
  const std::optional<Fold> kind =
      is_ours ? find_fold(head_functions, symbols_.text_of(function.symbol)) : std::nullopt;
  append(atoms, fold({.fold = kind.value_or(Fold::list), .item = call.arguments[1], .needs_an_answer = true},
                     goal, group, kind ? result : list, call.location));
  std::vector<Conjunction> all =
      kind ? only({}) : call_closure(Term::compound({}, {function, list, result}, call.location));
  const Term pair = Term::compound(symbols_.text(","), {call.arguments[2], result}, call.location);
  // The group of a head is its own, and need not be matched.
  const Term& given = call.arguments[4];
  const bool is_head =
      given.arguments.size() == 2 && given.arguments[0].location.offset == call.arguments[2].location.offset;
  for (Conjunction& branch : all) {
    branch.insert(branch.begin(), atoms.begin(), atoms.end());
    if (!equate(is_head ? given.arguments[1] : given, is_head ? result : pair, call.location, branch))
      return {};
  }
  return all;
}

// Its group is the conditions, and then the variables of the goal, to which each answer gives values.
Conjunction Flattener::subquery(const Term& call) {
  Conjunction atoms;
  Aggregate aggregate{Fold::probability};
  std::vector<Term> group;
  if (call.arguments.size() == 3) {
    names_.allow_any_call();
    aggregate.condition = names_.library_predicate({symbols_.text("$call_each"), 1});
    group.push_back(new_variable(call.location));
    equate(group[0], call.arguments[2], call.location, atoms);
  }
  add_variables(call.arguments[0], group);
  aggregate.item = Term::compound(symbols_.text("subquery"), group, call.location);
  append(atoms, fold(aggregate, call.arguments[0], group, call.arguments[1], call.location));
  // An aggregate counts as binding its result alone. These equations say that this one binds the goal too,
  // whose variables then tell coins apart.
  for (const Conjunction& branch : branches(goal_of(call.arguments[0], symbols_))) {
    for (const VariableId variable : bound_by(branch, clause_))
      equate(Term::of(variable), Term::of(variable), call.location, atoms);
  }
  return atoms;
}

/// What the goal folds, if it is findall/3 or its kin.
std::optional<Aggregate> Flattener::list_of(const Goal& goal) const {
  if (goal.kind != Goal::Kind::call || goal.call.arguments.size() != 3 || names_.is_users(goal.call, clause_))
    return std::nullopt;
  const std::string_view name = symbols_.text_of(goal.call.symbol);
  if (name != "findall" && name != "all" && name != "all_or_none") return std::nullopt;
  return Aggregate{Fold::list, goal.call.arguments[0], name == "findall", name == "all"};
}

std::optional<Fold> Flattener::measure_of(const Goal& goal, const Term& list) const {
  const std::vector<Term>& arguments = goal.call.arguments;
  if (arguments.size() != 2 || !same_argument(arguments[0], list) || names_.is_users(goal.call, clause_))
    return std::nullopt;
  return find_fold(measures, symbols_.text_of(goal.call.symbol));
}

/// A list of n uncertain items has 2^n values, and its length has n + 1. So if the goal at `position` makes a
/// list that later goals only measure, it folds those measures instead.
void Flattener::fold_measured_list(std::span<const Goal> goals, std::size_t position,
                                   std::map<const Goal*, Conjunction>& replaced) {
  std::optional<Aggregate> aggregate = list_of(goals[position]);
  const Term& call = goals[position].call;
  if (!aggregate || !call.arguments[2].is_variable()) return;
  const Term& list = call.arguments[2];
  const std::span<const Goal> later = goals.subspan(position + 1);
  const std::size_t uses =
      std::ranges::count_if(later, [&](const Goal& goal) { return measure_of(goal, list).has_value(); });
  if (uses == 0 || uses + 1 != occurrences_[index_of(list.variable)]) return;
  for (const Goal& goal : later) {
    const std::optional<Fold> measure = measure_of(goal, list);
    if (!measure) continue;
    aggregate->fold = *measure;
    const Term value = new_variable(goal.location);
    append(replaced[&goals[position]],
           fold(*aggregate, call.arguments[1], group_of(call.arguments[0], call.arguments[1]), value,
                call.location));
    equate(value, goal.call.arguments[1], goal.location, replaced[&goal]);
  }
}

/// The variables that may be bound before the aggregate: those that also occur elsewhere.
std::vector<Term> Flattener::group_of(const Term& item, const Term& goal) const {
  return variables_of({Goal::Kind::call, Term::compound({}, {item, goal})});
}

Conjunction Flattener::fold(Aggregate aggregate, const Term& goal, std::vector<Term> group,
                            const Term& result, Location location) {
  const bool was_in_aggregate = std::exchange(is_in_aggregate_, true);
  std::vector<Conjunction> proofs = branches(goal_of(goal, symbols_));
  is_in_aggregate_ = was_in_aggregate;
  const bool is_one_atom = proofs.size() == 1 && proofs[0].size() == 1 && proofs[0][0].is_positive() &&
                           rules_[proofs[0][0].predicate].role == Role::derived;
  std::vector<Term> variables;
  add_variables(goal, variables);
  const Atom holds =
      is_one_atom ? proofs[0][0] : define_auxiliary(variables, std::move(proofs), goal.location);
  Atom fails = holds;
  fails.negated = true;
  fails.location = goal.location;

  const Atom partial = define_auxiliary(group, only({}), location);
  rules_.rules.push_back({partial, {partial, holds}, &clause_});
  rules_.rules.push_back({partial, {partial, fails}, &clause_});
  group.push_back(new_variable(location));
  Conjunction last{partial};
  if (aggregate.condition)
    last.push_back({.predicate = *aggregate.condition,
                    .arguments = {group[0]},
                    .location = location,
                    .only_enumerates = true});
  aggregate.partial = partial.predicate;
  aggregate.result = define_auxiliary(group, only(std::move(last)), location).predicate;

  group.back() = result;
  Conjunction atoms = call_of(aggregate.result, Term::compound({}, std::move(group), location));
  atoms.back().is_aggregate = true;
  rules_.aggregates.push_back(std::move(aggregate));
  return atoms;
}

}  // namespace maybelog::rewrite
