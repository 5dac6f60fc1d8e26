#include <algorithm>

#include "oracle/built_ins.hpp"
#include "oracle/rule_grower.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {

Clause RuleGrower::grow(const std::vector<std::size_t>& heads, std::vector<Term>& witnesses) {
  const Predicate& first = draft_.predicates[heads[0]];
  std::optional<Term> input;
  if (first.needs_input && heads.size() == 1) input = bind(draft_.value(sort_of(first.form.args[0])));

  Clause clause;
  if (!input || random_.percent(80)) clause.body = body();
  for (const std::size_t head : heads) {
    Term atom = draft_.predicates[head].form;
    for (Term& arg : atom.args) arg = known(sort_of(arg));
    if (input) atom.args[0] = *input;
    witnesses.push_back(substitute(atom, values_));
    clause.heads.push_back({atom});
  }
  if (is_probabilistic_) add_probabilities(clause);
  return clause;
}

std::vector<Term> RuleGrower::body() {
  std::vector<Term> goals;
  for (std::size_t count = random_.pick({1, 1, 2, 2, 2, 3, 3, 4}); count > 0; --count) {
    const Term next = goals.empty() && random_.percent(75) ? call() : goal();
    const bool moves = is_comparison(next) && random_.percent(40);
    goals.insert(goals.begin() + (moves ? random_.below(goals.size() + 1) : goals.size()), next);
  }
  while (features_.open_terms && random_.percent(45)) add_early_goal(goals);
  return goals;
}

Term RuleGrower::goal() {
  if (const std::optional<Term> meta = meta_goal()) return *meta;
  const bool may_nest = context_.nesting < max_nesting;
  if (features_.negation && may_nest && random_.percent(35)) return negation();
  if (features_.disjunction && may_nest && random_.percent(25)) return disjunction();
  if (features_.comparisons && !context_.bound.empty() && random_.percent(30)) return comparison();
  if (!context_.may_bind) return call();
  if (features_.comparisons && random_.percent(10)) return unification();
  if (features_.numbers && random_.percent(30)) return arithmetic();
  if (features_.lists && random_.percent(35)) return list_goal();
  return call();
}

Term RuleGrower::conjunction() {
  return random_.percent(70) ? goal() : Term{",", {goal(), goal()}};
}

Term RuleGrower::call() {
  // The better of two draws favours the newer predicates, so that rules build on each other.
  std::vector<std::size_t> callable;
  for (std::size_t index = 0; index < draft_.predicates.size(); ++index) {
    const Predicate& candidate = draft_.predicates[index];
    if (candidate.level <= context_.level && !candidate.witnesses.empty()) callable.push_back(index);
  }
  const Predicate& predicate = draft_.predicates[std::max({random_.pick(callable), random_.pick(callable)})];
  Term atom = random_.pick(predicate.witnesses);
  for (Term& arg : atom.args) {
    arg = generalise(arg, context_.may_bind && !(predicate.needs_input && &arg == atom.args.data()));
  }
  return atom;
}

Term RuleGrower::generalise(Term value, bool may_bind) {
  if (!value.args.empty() && random_.percent(40)) {
    for (Term& arg : value.args) arg = generalise(arg, may_bind);
    return value;
  }
  const std::vector<Term> alike = bound_of(sort_of(value));
  std::vector<Term> equal = alike;
  std::erase_if(equal, [&](const Term& variable) { return values_[variable.name] != value; });
  if (!equal.empty() && random_.percent(75)) return random_.pick(equal);
  if (!alike.empty() && random_.percent(may_bind ? 25 : 70)) return random_.pick(alike);
  if (!may_bind || random_.percent(15)) return value;
  return random_.percent(8) ? Term{'_' + std::to_string(name_count_++)} : bind(value);
}

/// Counting only the bound variables gives the name of a variable that was local to an earlier negation.
Term RuleGrower::bind(const Term& value) {
  const Sort sort = sort_of(value);
  const std::size_t number = features_.negation_before_binding ? bound_of(sort).size() : name_count_++;
  const Term variable{"XNTL"[static_cast<int>(sort)] + std::to_string(number)};
  values_[variable.name] = value;
  return context_.bound.emplace_back(variable);
}

std::vector<Term> RuleGrower::bound_of(Sort sort) {
  std::vector<Term> variables = context_.bound;
  std::erase_if(variables, [&](const Term& variable) { return sort_of(values_[variable.name]) != sort; });
  return variables;
}

/// A term that is ground by now.
Term RuleGrower::known(Sort sort) {
  const std::vector<Term> variables = bound_of(sort);
  if (!variables.empty() && random_.percent(88)) return random_.pick(variables);
  Term value = draft_.value(sort);
  if (!value.args.empty()) value.args[0] = known(Sort::symbol);
  return value;
}

Term RuleGrower::negation() {
  const Context outer = context_;
  ++context_.nesting;
  context_.may_bind = random_.percent(50);
  if (!features_.negative_loops && context_.level > 0)
    context_.level = features_.depth ? 0 : context_.level - 1;
  Term negated{random_.pick({"\\+", "\\+", "not"}), {random_.percent(60) ? call() : conjunction()}};
  context_ = outer;
  return negated;
}

/// The branches of a probabilistic rule must bind the same variables.
Term RuleGrower::disjunction() {
  const bool may_bind = context_.may_bind;
  const Sort sort = features_.numbers && random_.percent(50) ? Sort::number : Sort::symbol;
  std::optional<Term> shared;
  if (may_bind && random_.percent(50)) shared = bind(draft_.value(sort));
  Term result{";"};
  for (const Context outer = context_; result.args.size() < 2; context_ = outer) {
    ++context_.nesting;
    context_.may_bind = may_bind && !is_probabilistic_ && !features_.negation_before_binding;
    result.args.push_back(shared ? binder_of(*shared) : conjunction());
  }
  return result;
}

Term RuleGrower::binder_of(const Term& variable) {
  const Sort sort = sort_of(values_[variable.name]);
  std::erase(context_.bound, variable);
  const Context before = context_;
  context_.may_bind = false;
  Term binder = call();
  context_ = before;
  if (binder.args.size() > 1 || !needs_input(binder)) {
    const bool fits = !binder.args.empty() && sort_of(substitute(binder.args.back(), values_)) == sort;
    if (fits) return binder.args.back() = variable, binder;
  }
  return {",", {{"=", {variable, known(sort)}}, binder}};
}

bool RuleGrower::needs_input(const Term& atom) const {
  return std::any_of(draft_.predicates.begin(), draft_.predicates.end(), [&](const Predicate& predicate) {
    return predicate.needs_input && predicate.form.name == atom.name;
  });
}

Term RuleGrower::comparison() {
  const Term left = random_.pick(context_.bound);
  const Sort sort = sort_of(values_[left.name]);
  if (sort != Sort::number || random_.percent(25)) {
    return {random_.pick({"\\=", "\\=", "\\==", "==", "="}), {left, known(sort)}};
  }
  const Term right = random_.percent(80) ? expression() : Term{"/", {expression(), integer(2)}};
  return {random_.pick({"<", ">", "=<", ">=", "=:=", "=\\="}), {left, right}};
}

Term RuleGrower::unification() {
  const Term source = known(features_.structures ? Sort::structure : Sort::symbol);
  const Term pattern = generalise(substitute(source, values_), true);
  return random_.percent(50) ? Term{"=", {pattern, source}} : Term{"=", {source, pattern}};
}

Term RuleGrower::expression() {
  if (random_.percent(55)) return known(Sort::number);
  if (random_.percent(15)) return {random_.pick({"abs", "-"}), {{"-", {expression(), known(Sort::number)}}}};
  if (random_.percent(30))
    return {random_.pick({"//", "mod"}), {expression(), integer(random_.pick({2, 3, -2}))}};
  return {random_.pick({"+", "-", "*", "min", "max"}), {expression(), known(Sort::number)}};
}

/// Every result is within the sort of numbers.
Term RuleGrower::arithmetic() {
  const Term operand = known(Sort::number);
  if (random_.percent(30)) return {"between", {operand, integer(3), bind(substitute(operand, values_))}};
  if (random_.percent(50)) return assignment({"mod", {expression(), integer(random_.between(2, 4))}});
  const bool rises = random_.percent(50);
  const Term guard{rises ? "<" : ">", {operand, integer(rises ? 3 : 0)}};
  if (true_instances(substitute(guard, values_)).empty()) return assignment(operand);
  return {",", {guard, assignment({rises ? "+" : "-", {operand, integer(1)}})}};
}

Term RuleGrower::assignment(const Term& source) {
  return {"is", {generalise(evaluate(substitute(source, values_)), true), source}};
}

/// `In` stands for the list, and each `_` for something to find.
Term RuleGrower::list_goal() {
  const Term form = parse_term(
      random_.pick({"member(_,In)", "member(_,In)", "length(In,_)", "append(_,_,In)", "reverse(In,_)",
                    "last(In,_)", "select(_,In,_)", "nth0(_,In,_)", "nth1(_,In,_)"}));
  Term goal = substitute(form, {{"In", known(Sort::list)}});
  const std::vector<Term> instances = true_instances(substitute(goal, values_));
  if (instances.empty()) return call();
  const Term instance = random_.pick(instances);
  for (std::size_t position = 0; position < goal.args.size(); ++position) {
    if (form.args[position].name != "In") goal.args[position] = generalise(instance.args[position], true);
  }
  return goal;
}

void RuleGrower::add_probabilities(Clause& clause) {
  if (features_.subqueries && clause.heads.size() == 1 && random_.percent(50)) {
    clause.body.push_back(subquery(false));
    clause.heads[0].probability = clause.body.back().args[1];
    return;
  }
  if (features_.numbers && !bound_of(Sort::number).empty() && clause.heads.size() <= 2 &&
      random_.percent(40)) {
    const Term computed = substitute(parse_term(random_.pick({"N/4", "1/(N+1)", "0.1+0.2*N"})),
                                     {{"N", random_.pick(bound_of(Sort::number))}});
    const bool is_named = random_.percent(70);
    if (is_named) clause.body.push_back({"is", {{"P"}, computed}});
    const Term probability = is_named ? Term{"P"} : computed;
    clause.heads.back().probability = Term{"-", {integer(1), probability}};
    clause.heads.front().probability = probability;
    return;
  }
  const std::size_t count = clause.heads.size();
  const std::vector<Term> shares = count == 1 ? std::vector{draft_.probability()} : draft_.shares(count);
  for (std::size_t head = 0; head < count; ++head) clause.heads[head].probability = shares[head];
}

void grow_rule(Draft& draft, const std::vector<std::size_t>& heads) {
  std::size_t level = draft.predicates[heads[0]].level;
  for (const std::size_t head : heads) level = std::min(level, draft.predicates[head].level);
  const bool is_probabilistic =
      heads.size() > 1 || (draft.features.probabilistic_rules && draft.random.percent(35));
  std::vector<Term> witnesses;
  draft.clauses.push_back(RuleGrower(draft, level, is_probabilistic).grow(heads, witnesses));
  for (std::size_t index = 0; index < heads.size(); ++index) {
    draft.predicates[heads[index]].witnesses.push_back(witnesses[index]);
  }
}

void grow_grouping_rule(Draft& draft) {
  const std::size_t level = draft.predicates.back().level;
  Term witness;
  draft.clauses.push_back(
      RuleGrower(draft, level, false).grow_grouping("p" + std::to_string(draft.predicates.size()), witness));
  draft.predicates.push_back({witness, {witness}, level + 1, false, false});
}

void grow_blocking_rule(Draft& draft, std::size_t head) {
  const std::size_t level = draft.predicates[head].level - (draft.features.negative_loops ? 0 : 1);
  std::vector<Term> witnesses;
  Clause clause = RuleGrower(draft, level, draft.random.percent(60)).grow({head}, witnesses);
  clause.heads[0].atom = {"\\+", {clause.heads[0].atom}};
  draft.clauses.push_back(clause);
}

}  // namespace maybelog::oracle
