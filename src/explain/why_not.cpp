// Terms and goals nest no deeper than `max_nesting`, so recursion is safe here.
#include "explain/why_not.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "explain/clause_text.hpp"
#include "explain/wording.hpp"
#include "program/builtin.hpp"
#include "program/print.hpp"
#include "rewrite/meta_calls.hpp"

namespace maybelog::explain {
namespace {

/// Enough to show where a goal was tried, and few enough to read.
constexpr std::size_t max_attempts = 5;

using Values = std::map<VariableId, SymbolId>;
using Variables = std::set<VariableId>;

bool match(const Term& pattern, SymbolId value, Values& values, const Symbols& symbols) {
  if (pattern.is_constant()) return pattern.symbol == value;
  if (pattern.is_variable()) return values.try_emplace(pattern.variable, value).first->second == value;
  if (symbols.kind(value) != SymbolKind::compound || symbols.functor_of(value) != pattern.symbol)
    return false;
  return std::ranges::equal(
      pattern.arguments, symbols.arguments_of(value),
      [&](const Term& part, SymbolId argument) { return match(part, argument, values, symbols); });
}

void substitute(Term& term, const Values& values) {
  if (term.is_variable() && values.contains(term.variable))
    term = Term::constant(values.at(term.variable), term.location);
  for (Term& argument : term.arguments) substitute(argument, values);
}

void substitute(Goal& goal, const Values& values) {
  if (goal.kind == Goal::Kind::call) substitute(goal.call, values);
  for (Goal& part : goal.parts) substitute(part, values);
}

Builtin builtin_of(const Goal& goal, const Symbols& symbols) {
  if (goal.kind != Goal::Kind::call) return Builtin::none;
  const auto builtin = find_builtin(symbols.text_of(goal.call.symbol), goal.call.arguments.size());
  return builtin ? builtin->builtin : Builtin::none;
}

bool is_comparison(const Goal& goal, const Symbols& symbols) {
  return is_test(builtin_of(goal, symbols));
}

/// The variables that have values once the goal has held.
Variables bound_by(const Goal& goal, const Symbols& symbols) {
  Variables bound;
  if (goal.kind == Goal::Kind::negation || is_comparison(goal, symbols)) return bound;
  if (goal.kind == Goal::Kind::call) {
    using Kind = rewrite::MetaPredicate::Kind;
    const std::string_view name = symbols.text_of(goal.call.symbol);
    const auto meta = rewrite::find_meta_predicate(name, goal.call.arguments.size());
    if ((meta && meta->kind == Kind::forall) || is_output(name, goal.call.arguments.size())) return bound;
    const Term& binder = meta && meta->kind == Kind::aggregate ? goal.call.arguments.back() : goal.call;
    binder.for_each_variable([&](const Term& term) { bound.insert(term.variable); });
  }
  for (const Goal& part : goal.parts) {
    Variables own = bound_by(part, symbols);
    if (goal.kind == Goal::Kind::conjunction || &part == goal.parts.data()) {
      bound.merge(own);
    } else {
      std::erase_if(bound, [&](VariableId variable) { return !own.contains(variable); });
    }
  }
  return bound;
}

/// One rule, as far as it has been tried for one atom.
struct Trial {
  const Clause* clause;
  Failure* failure;
  Goal held;                   ///< A conjunction
  std::vector<Goal> waiting;   ///< In the order in which they were written
  std::size_t next = 0;        ///< The goals before this one lack a value that a later goal gives
  std::vector<SymbolId> rows;  ///< The answers of the last probe that held
  bool is_over = false;
};

class Inquiry {
 public:
  Inquiry(const Ask& ask, Symbols& symbols) : ask_(ask), symbols_(symbols) {}

  void add(const Unproved& atom, std::span<const rewrite::Definition> definitions) {
    atom.failures->reserve(definitions.size());  // Trials point at them.
    for (const rewrite::Definition& definition : definitions) {
      Values values;
      const auto matches = [&](const Term& term, SymbolId value) {
        return match(term, value, values, symbols_);
      };
      if (definition.head().negated ||
          !std::ranges::equal(definition.head().atom.arguments, atom.arguments, matches))
        continue;
      const Clause& clause = *definition.clause;
      Failure& failure = atom.failures->emplace_back(Failure{clause_text(clause, symbols_)});
      locate(failure, clause.location);
      Goal body = clause.body;
      substitute(body, values);
      Trial& trial = trials_.emplace_back(Trial{&clause, &failure});
      trial.waiting = body.kind == Goal::Kind::conjunction ? body.parts : std::vector{body};
    }
  }

  void run() {
    while (true) {
      for (Trial& trial : trials_) choose_goal(trial);
      std::erase_if(trials_, [](const Trial& trial) { return trial.is_over; });
      if (trials_.empty()) return;
      probe_or_postpone(trials_);
    }
  }

 private:
  /// A comparison waits for its variables, wherever it stands.
  void choose_goal(Trial& trial) const {
    if (trial.is_over) return;
    const Variables bound = bound_by(trial.held, symbols_);
    for (; trial.next < trial.waiting.size(); ++trial.next) {
      const Goal& goal = trial.waiting[trial.next];
      bool is_ready = true;
      goal.call.for_each_variable(
          [&](const Term& term) { is_ready = is_ready && bound.contains(term.variable); });
      if (is_ready || !is_comparison(goal, symbols_) || inspects(builtin_of(goal, symbols_))) return;
    }
    trial.is_over = true;
    if (!trial.waiting.empty()) blame(trial, trial.waiting[0]);
  }

  /// The whole rule ran without a fault, so a fault here says that a goal came too early.
  void probe_or_postpone(std::span<Trial> trials) {
    try {
      probe(trials);
    } catch (const InputError&) {
      if (trials.size() == 1) {
        ++trials[0].next;
        return;
      }
      probe_or_postpone(trials.first(trials.size() / 2));
      probe_or_postpone(trials.subspan(trials.size() / 2));
    }
  }

  void probe(std::span<Trial> trials) {
    std::vector<Clause> clauses;
    std::map<SymbolId, Trial*> by_name;
    for (Trial& trial : trials) {
      const SymbolId name = symbols_.text(fmt::format("\x1f probe {}", by_name.size()));
      by_name[name] = &trial;
      add_probe(trial, name, clauses);
    }
    for (const write::AnswerGroup& group : ask_(clauses).groups) {
      Trial& trial = *by_name.at(group.signature.name);
      Goal& goal = trial.waiting[trial.next];
      if (group.size == 0) {
        blame(trial, goal);
        continue;
      }
      trial.failure->held.push_back(goal_text(goal, trial.clause->variable_names, symbols_));
      trial.held.parts.push_back(std::move(goal));
      trial.waiting.erase(trial.waiting.begin() + std::exchange(trial.next, 0));
      trial.rows.assign(group.cells.begin(), group.cells.end());
    }
  }

  /// `name(0, Bound...) :- Held, Next.` and a query for it. A ground query would be listed even with no
  /// proof, so this one leaves the first argument open.
  void add_probe(const Trial& trial, SymbolId name, std::vector<Clause>& clauses) const {
    Clause rule = *trial.clause;
    rule.has_one_coin = false;
    rule.body = trial.held;
    rule.body.parts.push_back(trial.waiting[trial.next]);
    std::vector<Term> arguments{Term::constant(symbols_.integer(0), rule.location)};
    for (const VariableId variable : bound_by(rule.body, symbols_))
      arguments.push_back(Term::of(variable, rule.location));
    const Term asked = Term::compound(name, first_variables(arguments.size(), rule.location), rule.location);
    Clause query{.heads = {{Term::compound(symbols_.text("query"), {asked}, rule.location)}},
                 .variable_names = std::vector<std::string>(arguments.size(), "_"),
                 .location = rule.location};
    rule.heads = {{Term::compound(name, std::move(arguments), rule.location)}};
    clauses.push_back(std::move(rule));
    clauses.push_back(std::move(query));
  }

  void blame(Trial& trial, const Goal& goal) const {
    trial.is_over = true;
    Failure& failure = *trial.failure;
    std::vector<std::string> spellings = trial.clause->variable_names;
    failure.goal = goal_text(goal, spellings, symbols_);
    const Variables bound = bound_by(trial.held, symbols_);
    for (std::size_t cell = 0; cell < trial.rows.size() && failure.attempts.size() < max_attempts; ++cell) {
      for (const VariableId variable : bound)
        spellings[index_of(variable)] = to_text(trial.rows[++cell], symbols_);
      std::string attempt = goal_text(goal, spellings, symbols_);
      if (attempt == failure.goal) return;
      if (std::ranges::count(failure.attempts, attempt) == 0) failure.attempts.push_back(std::move(attempt));
    }
  }

  const Ask& ask_;
  Symbols& symbols_;
  std::vector<Trial> trials_;
};

}  // namespace

void find_failures(std::span<const Unproved> atoms, const rewrite::Definitions& definitions, const Ask& ask,
                   Symbols& symbols) {
  Inquiry inquiry(ask, symbols);
  for (const Unproved& atom : atoms) inquiry.add(atom, definitions.of(atom.signature));
  try {
    inquiry.run();
  } catch (const Stopped&) {
    for (const Unproved& atom : atoms) atom.failures->clear();  // One that was cut short would blame no goal.
    throw;
  }
}

}  // namespace maybelog::explain
