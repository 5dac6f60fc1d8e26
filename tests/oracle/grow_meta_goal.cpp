// Random goals that take goals, or look into terms and text.
#include <algorithm>

#include "oracle/built_ins.hpp"
#include "oracle/meta.hpp"
#include "oracle/rule_grower.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

/// With a name for each `_`, so that the term can be written twice.
Term named(Term term) {
  if (term.name[0] == '_') term.name[0] = 'U';
  for (Term& arg : term.args) arg = named(arg);
  return term;
}

}  // namespace

std::optional<Term> RuleGrower::meta_goal() {
  if (!context_.may_bind) return {};
  if (features_.aggregates && context_.nesting < max_nesting &&
      random_.percent(context_.nesting == 0 ? 50 : 10))
    return aggregate();
  if (features_.higher_order && random_.percent(50)) {
    if (features_.lists && random_.percent(50)) return list_by_closure();
    return features_.structures && random_.percent(40) ? inspection() : call_by_name();
  }
  if (features_.text && random_.percent(50)) return text_goal();
  if (!features_.subqueries || !random_.percent(30)) return {};
  const bool may_bind = random_.percent(50);
  const Term asked = subquery(may_bind);
  // No probability of a small program is so close to this that rounding could decide.
  return Term{",", {asked, {may_bind || random_.percent(50) ? ">" : "<", {asked.args[1], {"0.31415926"}}}}};
}

/// One that no other goal will use.
Term RuleGrower::local_variable() {
  return {"Q" + std::to_string(name_count_++)};
}

Term RuleGrower::goal_on_lower_level(bool may_bind, std::vector<Term>& locals) {
  const Context outer = context_;
  ++context_.nesting;
  context_.may_bind = may_bind;
  context_.level -= context_.level > 0 ? 1 : 0;
  Term inner = call();
  if (may_bind && random_.percent(30)) inner = {",", {inner, goal()}};
  locals.assign(context_.bound.begin() + outer.bound.size(), context_.bound.end());
  context_ = outer;
  return inner;
}

Term RuleGrower::aggregate() {
  std::vector<Term> locals;
  const Term inner = goal_on_lower_level(true, locals);
  const auto item_of = [&](Sort sort) {
    std::vector<Term> fitting = locals;
    std::erase_if(fitting, [&](const Term& variable) { return sort_of(values_[variable.name]) != sort; });
    return fitting.empty() ? known(sort) : random_.pick(fitting);
  };
  if (random_.percent(12)) {
    const Context outer = context_;
    context_.bound.insert(context_.bound.end(), locals.begin(), locals.end());
    const Term condition = goal_on_lower_level(random_.percent(30), locals);
    context_ = outer;
    return {"forall", {inner, condition}};
  }
  Bindings parts{{"Goal", inner},
                 {"Symbol", item_of(Sort::symbol)},
                 {"Number", item_of(Sort::number)},
                 {"Items", local_variable()}};
  const Term form = parse_term(random_.pick(
      {"aggregate_all(count,Goal,Total)", "aggregate_all(count,Goal,Total)",
       "aggregate_all(sum(Number),Goal,Total)", "aggregate_all(sum(2 * Number - 1),Goal,Total)",
       "aggregate_all(max(Number),Goal,Total)", "aggregate_all(min(Number),Goal,Total)",
       "aggregate_all(set(Symbol),Goal,List)", "aggregate_all(bag(Symbol),Goal,List)",
       "all(Symbol,Goal,List)", "all_or_none(Symbol,Goal,Items), msort(Items,List)",
       "all(Number,Goal,Items), sum_list(Items,Total)", "findall(Symbol,Goal,List)",
       "findall(Symbol,Goal,List)",
       // These need no list,
       "findall(Symbol,Goal,Items), length(Items,Total)", "findall(Number,Goal,Items), sum_list(Items,Total)",
       "findall(Number,Goal,Items), max_list(Items,Total)",
       "findall(Number,Goal,Items), length(Items,Total), min_list(Items,Total)",
       // and these only seem to need none.
       "findall(Symbol,Goal,List), length(List,Total)", "length(Items,2), findall(Symbol,Goal,Items)",
       "findall(Number,Goal,Items), length(Items,Total), last(Items,Total)"}));
  if (form.mentions("Total")) parts["Total"] = named(generalise(integer(random_.below(3)), true));
  if (form.mentions("List")) parts["List"] = named(generalise(list_of({draft_.value(Sort::symbol)}), true));
  return substitute(form, parts);
}

Clause RuleGrower::grow_grouping(const std::string& name, Term& witness) {
  Clause clause{{}, {call()}};
  if (bound_of(Sort::number).empty())
    clause.body.push_back({"between", {integer(1), integer(2), bind(integer(1))}});
  const Term measured = random_.pick(bound_of(Sort::number));
  Term head{name};
  for (const Term& variable : context_.bound) {
    if (variable != measured && head.args.size() < 2 && random_.percent(50)) head.args.push_back(variable);
  }
  witness = with_arguments(substitute(head, values_), {values_[measured.name]});
  clause.heads.push_back(
      {with_arguments(head, {{"<>", {{random_.pick({"avg", "count", "sum", "min", "max"})}, measured}}})});
  return clause;
}

Term RuleGrower::subquery(bool may_bind) {
  std::vector<Term> locals;
  Term asked{"subquery", {goal_on_lower_level(may_bind, locals), local_variable()}};
  std::vector<Term> none;
  std::vector<Term> observed(random_.below(3));
  for (Term& atom : observed) atom = goal_on_lower_level(false, none);
  context_.bound.insert(context_.bound.end(), locals.begin(), locals.end());
  if (!observed.empty()) asked.args.push_back(list_of(observed));
  return asked;
}

Term RuleGrower::call_by_name() {
  const Term built = local_variable();
  if (context_.nesting < max_nesting && random_.percent(35)) {
    ++context_.nesting;
    Term any = conjunction();
    --context_.nesting;
    if (any.mentions("subquery")) return any;  // The engine refuses to call one that was built as a term.
    return {",", {{"=", {built, any}}, random_.percent(50) ? built : Term{"call", {built}}}};
  }
  const Term atom = call();
  if (random_.percent(30))
    return {",", {{"=..", {built, list_of({{atom.name}}, list_of(atom.args))}}, {"call", {built}}}};
  const auto cut = atom.args.begin() + random_.below(atom.args.size() + 1);
  return with_arguments({"call", {{atom.name, {atom.args.begin(), cut}}}}, {cut, atom.args.end()});
}

/// A call that lacks its last arguments, which are symbols. Where no predicate fits, it is a new one.
Term RuleGrower::closure_of(std::size_t missing) {
  const Context outer = context_;
  context_.may_bind = false;
  context_.level -= context_.level > 0 ? 1 : 0;
  Term atom = call();
  context_ = outer;
  const auto is_symbol = [&](const Term& arg) { return sort_of(substitute(arg, values_)) == Sort::symbol; };
  if (atom.args.size() >= missing && std::all_of(atom.args.end() - missing, atom.args.end(), is_symbol)) {
    atom.args.resize(atom.args.size() - missing);
    return atom;
  }
  Term closure{"c" + std::to_string(draft_.clauses.size())};
  for (std::size_t rows = missing + 1; rows > 0; --rows) {
    Term row = closure;
    while (row.args.size() < missing) row.args.push_back(draft_.value(Sort::symbol));
    draft_.clauses.push_back({{{row, draft_.probability()}}});
  }
  return closure;
}

Term RuleGrower::list_by_closure() {
  const Term form = parse_term(random_.pick(
      {"maplist(Closure,In)", "maplist(Closure,In,Out)", "include(Closure,In,Out)", "exclude(Closure,In,Out)",
       "partition(Closure,In,Out,Rest)", "foldl(Closure,In,a,Last)", "length(Out,2), maplist(Closure,Out)"}));
  const Term& applied = form.is(",", 2) ? form.args[1] : form;
  Bindings parts{{"Closure", closure_of(goal_arguments(applied)[0].extra)},
                 {"In", known(Sort::list)},
                 {"Rest", local_variable()}};
  if (form.mentions("Out")) parts["Out"] = bind(substitute(parts["In"], values_));
  if (form.mentions("Last")) parts["Last"] = generalise(draft_.value(Sort::symbol), true);
  return substitute(form, parts);
}

/// `Term`, `Text` and `Number` stand for what is known, and `Symbol` and `Count` for what is to be found.
Term RuleGrower::solved_form(const char* text) {
  const Term form = parse_term(text);
  Bindings parts{{"Term", known(Sort::structure)},
                 {"Text", known(Sort::symbol)},
                 {"Number", known(Sort::number)},
                 {"Made", local_variable()},
                 {"Rest", local_variable()}};
  if (form.mentions("Symbol")) parts["Symbol"] = generalise(draft_.value(Sort::symbol), true);
  if (form.mentions("Count")) parts["Count"] = generalise(integer(1), true);
  return substitute(form, parts);
}

Term RuleGrower::inspection() {
  return solved_form(
      random_.pick({"functor(Term,Made,Count)", "arg(1,Term,Symbol)", "arg(Count,Term,Text)",
                    "Term =.. [Made,Symbol|Rest]", "functor(Made,f,1), arg(1,Made,Text), Made = Term",
                    "Made =.. [g,Symbol,Count], Made = Term"}));
}

Term RuleGrower::text_goal() {
  return solved_form(random_.pick(
      {"atom_concat(Text,b,Made), atom_concat(a,Symbol,Made)",
       "atom_concat(Text,Number,Made), atom_length(Made,Count)",
       "atom_concat(Made,Rest,Text), atom_length(Rest,Count)", "sub_atom(abca,Count,1,Rest,Text)",
       "sub_atom(cab,Number,1,Rest,Symbol)", "atom_chars(Made,[Text,a]), atom_chars(Made,[Rest,Symbol])",
       "atom_number(Made,Number), atom_number(Made,Count)", "writenl(Text)", "debugprint(at,Term)"}));
}

/// Puts a goal that looks at a variable, or ties two, at a place where they may not be bound yet.
void RuleGrower::add_early_goal(std::vector<Term>& goals) {
  if (context_.bound.empty()) return;
  const Term variable = random_.pick(context_.bound);
  Term early{random_.pick({"var", "nonvar", "ground"}), {variable}};
  if (early.name == "ground" && random_.percent(50)) early.args[0] = {"f", {variable}};
  if (random_.percent(50)) early = {"=", {variable, known(sort_of(values_[variable.name]))}};
  goals.insert(goals.begin() + random_.below(goals.size() + 1), early);
}

}  // namespace maybelog::oracle
