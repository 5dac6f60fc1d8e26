#include <algorithm>

#include "oracle/built_ins.hpp"
#include "oracle/grounder.hpp"
#include "oracle/meta.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

/// Enough for any program whose worlds can be enumerated, and few enough that an endless one stops at once.
constexpr std::size_t max_steps = 20'000;
constexpr std::size_t max_tables = 400;
constexpr std::size_t max_call_length = 200;

/// Stands around the atom of a negated head.
constexpr const char* blocked = "$blocked";

void rename_in_order(Term& term, const char* prefix, Bindings& renaming) {
  if (term.is_variable())
    term = renaming.try_emplace(term.name, Term{prefix + std::to_string(renaming.size())}).first->second;
  for (Term& arg : term.args) rename_in_order(arg, prefix, renaming);
}

/// Names the variables by `prefix` and their order of appearance.
Term canonical(Term term, const char* prefix) {
  Bindings renaming;
  rename_in_order(term, prefix, renaming);
  return term;
}

/// Gives the variables that an answer brings along names that nothing else has.
void rename_apart(Term& term, const std::string& suffix) {
  if (term.name.starts_with(new_prefix)) term.name = "Made#" + term.name + suffix;
  for (Term& arg : term.args) rename_apart(arg, suffix);
}

Term defined_atom(const Head& head) {
  return head.atom.is_negation() ? Term{blocked, head.atom.args} : head.atom;
}

std::vector<double> probabilities_of(const Clause& clause, const Bindings& bindings) {
  constexpr double rounding = 1e-12;
  std::vector<double> probabilities;
  double rest = 1;
  for (const Head& head : clause.heads) {
    probabilities.push_back(std::stod(evaluate(substitute(head.probability.value(), bindings)).name));
    rest -= probabilities.back();
    if (probabilities.back() < 0 || rest < -rounding) throw Declined("not a probability");
  }
  probabilities.push_back(rest < rounding ? 0 : rest);
  return probabilities;
}

}  // namespace

Grounder::Grounder(const Clauses& clauses) : written_(clauses), clauses_(with_definitions(clauses)) {
  for (const Clause& clause : clauses_) {
    for (const Head& head : clause.heads) {
      defined_.insert(head.atom.predicate());
      if (head.atom.is_negation()) blockable_.insert(head.atom.args[0].predicate());
    }
  }
}

Ground Grounder::run() && {
  Table start;
  do {
    while (!stale_.empty()) fill(tables_[stale_.extract(std::prev(stale_.end())).value()]);
    find_roots(start);
    // An aggregate can gain a proof although no table has gained an answer.
    for (std::size_t index = 0; index < tables_.size() && stale_.empty(); ++index) {
      if (gathers(tables_[index])) fill(tables_[index]);
    }
  } while (!stale_.empty());
  for (const Table& table : tables_) {
    result_.rules.insert(result_.rules.end(), table.rules.begin(), table.rules.end());
    result_.has_negative_loop |= table.call.is_negation() && calls_itself(table);
  }
  return std::move(result_);
}

Grounder::Attempt Grounder::attempt_at(const Clause& clause) {
  Attempt attempt;
  for (const Term& goal : clause.body) attempt.goals.push_back(&goal);
  attempt.rule.is_fact = clause.body.empty();
  return attempt;
}

std::size_t Grounder::add_atom(const Term& atom) {
  result_.atoms.push_back(atom);
  return result_.atoms.size() - 1;
}

Grounder::Table& Grounder::table_for(const Term& goal, const Table& caller) {
  const Term call = canonical(goal, "V#");
  const auto [entry, is_new] = table_of_.try_emplace(print(call), tables_.size());
  if (is_new) {
    if (tables_.size() == max_tables || entry->first.size() > max_call_length)
      throw Declined("endless calls");
    tables_.push_back({entry->second, call});
    if (call.is_negation()) tables_.back().answers = {add_atom(call.args[0])};
    stale_.insert(entry->second);
  }
  if (caller.index) tables_[entry->second].callers.insert(*caller.index);
  return tables_[entry->second];
}

void Grounder::fill(Table& table) {
  table.rules.clear();
  if (table.call.is_negation()) {
    return solve({{table.call.args.data()}}, table, [&](Attempt& solved) {
      solved.rule.head = table.answers[0];
      table.rules.push_back(solved.rule);
    });
  }
  if (gathers(table)) return fill_aggregate(table);
  const auto add_proof = [&](const Term& answer, Ground::Rule rule) {
    rule.head = add_answer(table, answer);
    table.rules.push_back(std::move(rule));
  };
  if (table.call.name != "subquery" || defined_.contains(table.call.predicate()))
    return resolve(table.call, false, table, add_proof);
  for (const Term& instance : answer_subquery(table.call, written_)) add_proof(instance, {});
}

void Grounder::resolve(const Term& call, bool lists_proofs, Table& caller, const OnProof& on_proof) {
  for (std::size_t clause = 0; clause < clauses_.size(); ++clause) {
    for (std::size_t head = 0; head < clauses_[clause].heads.size(); ++head) {
      const Head& written = clauses_[clause].heads[head];
      if (written.atom.name != call.name && !written.atom.is_negation()) continue;
      Attempt attempt = attempt_at(clauses_[clause]);
      attempt.lists_proofs = lists_proofs;
      if (!unify(call, defined_atom(written), attempt.bindings)) continue;
      solve(attempt, caller, [&](Attempt& solved) {
        const Term atom = canonical(substitute(call, solved.bindings), new_prefix);
        if (written.probability) solved.rule.outcome = {choice_for(clause, solved.bindings), head};
        if (blockable_.contains(atom.predicate())) {
          if (!atom.is_ground()) throw Declined("a blocked atom is not ground");
          solved.rule.negative.push_back(table_for({"\\+", {{blocked, {atom}}}}, caller).answers[0]);
        }
        on_proof(atom, solved.rule);
      });
    }
  }
}

std::size_t Grounder::add_answer(Table& table, const Term& found) {
  const Term atom = canonical(found, new_prefix);
  for (const std::size_t answer : table.answers) {
    if (result_.atoms[answer] == atom) return answer;
  }
  if (print(atom).size() > max_call_length) throw Declined("endless answers");
  stale_.insert(table.callers.begin(), table.callers.end());
  return table.answers.emplace_back(add_atom(atom));
}

/// One choice per grounding of the clause's variables, but for those that it cannot bind.
std::size_t Grounder::choice_for(std::size_t clause, const Bindings& bindings) {
  Term whole{"clause", clauses_[clause].body};
  for (const Head& head : clauses_[clause].heads) whole.args.push_back(defined_atom(head));
  const Term grounding = substitute({"clause" + std::to_string(clause), variables_bound_by(whole)}, bindings);
  if (!grounding.is_ground()) throw Declined("a choice is not ground");

  const auto [entry, is_new] = choice_of_.try_emplace(print(grounding), result_.choices.size());
  if (is_new) result_.choices.push_back({clause, probabilities_of(clauses_[clause], bindings)});
  return entry->second;
}

void Grounder::solve(Attempt attempt, Table& caller, const OnSolution& on_solution) {
  if (++steps_ > max_steps) throw Declined("too many steps");
  if (attempt.goals.empty()) return on_solution(attempt);
  const auto next = std::find_if(attempt.goals.begin(), attempt.goals.end(), [&](const Term* goal) {
    return !is_comparison(*goal) || substitute(*goal, attempt.bindings).is_ground();
  });
  if (next == attempt.goals.end()) throw Declined("a comparison is never bound");
  const Term& goal = **next;
  attempt.goals.erase(next);
  for (Attempt& continued : ways_past(goal, std::move(attempt), caller)) {
    solve(std::move(continued), caller, on_solution);
  }
}

std::vector<Grounder::Attempt> Grounder::ways_past(const Term& goal, Attempt attempt, Table& caller) {
  std::vector<Attempt> ways;
  if (goal.is(";", 2)) {
    for (const Term& branch : goal.args) {
      ways.push_back(attempt);
      ways.back().goals.insert(ways.back().goals.begin(), &branch);
    }
    return ways;
  }
  const Term call = substitute(goal, attempt.bindings);
  const auto try_instance = [&](Term instance) {
    Bindings bindings = attempt.bindings;
    rename_apart(instance, '#' + std::to_string(steps_));
    if (!unify(call, instance, bindings)) return false;
    ways.push_back({attempt.goals, std::move(bindings), attempt.rule, attempt.lists_proofs});
    return true;
  };
  const bool is_defined = defined_.contains(call.predicate());
  const std::optional<Term> meaning = goal.is_variable() ? meaning_of({"call", {call}})
                                      : is_defined       ? std::nullopt
                                                         : meaning_of(call);
  if (meaning) {
    attempt.goals.insert(attempt.goals.begin(), &made_goals_.emplace_back(*meaning));
    ways.push_back(std::move(attempt));
  } else if (goal.is(",", 2)) {
    attempt.goals.insert(attempt.goals.begin(), {&goal.args.front(), &goal.args.back()});
    ways.push_back(std::move(attempt));
  } else if (goal.is_negation()) {
    attempt.rule.negative.push_back(table_for(call, caller).answers[0]);
    ways.push_back(std::move(attempt));
  } else if (!is_defined && is_built_in(call)) {
    for (const Term& instance : true_instances(call)) try_instance(instance);
  } else {
    const bool unfolds = attempt.lists_proofs && is_defined;
    for (const std::size_t answer : unfolds ? proofs_of(call, caller) : table_for(call, caller).answers) {
      if (try_instance(result_.atoms[answer])) ways.back().rule.positive.push_back(answer);
    }
  }
  return ways;
}

/// The body of a query or of an observation only enumerates its instances.
void Grounder::find_roots(Table& start) {
  result_.queries.clear();
  result_.evidence.clear();
  for (const Clause& clause : clauses_) {
    if (!clause.is_query() && !clause.is_evidence()) continue;
    solve(attempt_at(clause), start, [&](Attempt& solved) {
      if (!solved.rule.negative.empty()) throw Declined("a negation chooses the instances");
      add_roots(substitute(clause.heads[0].atom, solved.bindings), start,
                clause.is_query() ? result_.queries : result_.evidence);
    });
  }
}

void Grounder::add_roots(const Term& statement, const Table& start, std::vector<Ground::Root>& roots) {
  const bool has_negation = statement.args[0].is_negation();
  const Term& call = has_negation ? statement.args[0].args[0] : statement.args[0];
  if (is_built_in(call) || !goal_arguments(call).empty()) throw Declined("not an atom");
  const bool negated = has_negation != (statement.args.size() == 2 && statement.args[1].name == "false");
  std::vector<std::size_t> atoms = table_for(call, start).answers;
  if (atoms.empty() && call.is_ground()) atoms.push_back(add_atom(call));
  for (const std::size_t atom : atoms) {
    if (!result_.atoms[atom].is_ground()) throw Declined("an answer is not ground");
    roots.push_back({(negated ? "\\+" : "") + print(result_.atoms[atom]), atom, negated, call.is_ground()});
  }
}

bool Grounder::calls_itself(const Table& table) const {
  std::set<std::size_t> above;
  std::vector<std::size_t> pending(table.callers.begin(), table.callers.end());
  while (!pending.empty()) {
    const Table& caller = tables_[pending.back()];
    pending.pop_back();
    if (!above.insert(*caller.index).second) continue;
    pending.insert(pending.end(), caller.callers.begin(), caller.callers.end());
  }
  return above.contains(*table.index);
}

Ground ground(const Clauses& clauses) {
  return Grounder(clauses).run();
}

}  // namespace maybelog::oracle
