// Goals run from left to right, as in Prolog, but each call keeps a table of its answers and is run again
// until no table grows. A negation is assumed to succeed: the worlds decide it later.
//
// The same atom gets a separate number in each table, since `p(X) :- \+q(X), r(X)` means one thing when the
// caller binds X and another when it does not. The tables share their choices.
#include "oracle/ground.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <set>

#include "oracle/built_ins.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

/// Enough for any program whose worlds can be enumerated, and few enough that an endless one stops at once.
constexpr std::size_t max_steps = 20'000;
constexpr std::size_t max_tables = 400;
constexpr std::size_t max_call_length = 120;

/// Stands around the atom of a negated head.
constexpr const char* blocked = "$blocked";

/// Renames variables in order of appearance, to names that no clause has.
Term canonical(const Term& term, Bindings& renaming) {
  if (term.is_variable()) {
    return renaming.try_emplace(term.name, Term{"V#" + std::to_string(renaming.size())}).first->second;
  }
  Term result{term.name};
  for (const Term& arg : term.args) result.args.push_back(canonical(arg, renaming));
  return result;
}

/// An argument reaches a call whole or not at all, so the rules of `p` see `p(f(X),X)` as `p(_,_)`.
Term as_called(Term atom) {
  for (std::size_t position = 0; position < atom.args.size(); ++position) {
    if (!atom.args[position].is_ground()) atom.args[position] = {"V#" + std::to_string(position)};
  }
  return atom;
}

void collect_outside_negation(const Term& term, std::vector<Term>& variables) {
  if (term.is_variable()) variables.push_back(term);
  if (term.is_negation()) return;
  for (const Term& arg : term.args) collect_outside_negation(arg, variables);
}

Term defined_atom(const Head& head) {
  return head.atom.is_negation() ? Term{blocked, head.atom.args} : head.atom;
}

class Grounder {
 public:
  explicit Grounder(const Clauses& clauses) : clauses_(clauses) {
    for (const Clause& clause : clauses) {
      for (const Head& head : clause.heads) {
        if (head.atom.is_negation()) blockable_.insert(head.atom.args[0].predicate());
      }
    }
  }

  Ground run() && {
    Table start;
    for (find_roots(start); !stale_.empty(); find_roots(start)) {
      while (!stale_.empty()) fill(tables_[stale_.extract(std::prev(stale_.end())).value()]);
    }
    for (const Table& table : tables_) {
      result_.rules.insert(result_.rules.end(), table.rules.begin(), table.rules.end());
      result_.has_negative_loop |= table.call.is_negation() && calls_itself(table);
    }
    return std::move(result_);
  }

 private:
  /// The table of a negation has one atom, which holds if the negated goal has any solution.
  struct Table {
    std::optional<std::size_t> index;
    Term call;
    std::vector<std::size_t> answers;
    std::vector<Ground::Rule> rules;
    std::set<std::size_t> callers;
  };
  /// A body, part of the way through.
  struct Attempt {
    std::vector<const Term*> goals;
    Bindings bindings;
    Ground::Rule rule;
  };
  using OnSolution = std::function<void(Attempt&)>;

  static Attempt attempt_at(const Clause& clause) {
    Attempt attempt;
    for (const Term& goal : clause.body) attempt.goals.push_back(&goal);
    attempt.rule.is_fact = clause.body.empty();
    return attempt;
  }

  std::size_t add_atom(const Term& atom) {
    result_.atoms.push_back(atom);
    return result_.atoms.size() - 1;
  }

  Table& table_for(const Term& goal, const Table& caller) {
    Bindings renaming;
    const Term call = goal.is_negation() ? canonical(goal, renaming) : as_called(goal);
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

  void fill(Table& table) {
    table.rules.clear();
    if (table.call.is_negation()) {
      return solve({{table.call.args.data()}}, table, [&](Attempt& solved) {
        solved.rule.head = table.answers[0];
        table.rules.push_back(solved.rule);
      });
    }
    for (std::size_t clause = 0; clause < clauses_.size(); ++clause) {
      for (std::size_t head = 0; head < clauses_[clause].heads.size(); ++head) try_head(table, clause, head);
    }
  }

  void try_head(Table& table, std::size_t clause, std::size_t head) {
    const Head& written = clauses_[clause].heads[head];
    if (written.atom.name != table.call.name && !written.atom.is_negation()) return;
    Attempt attempt = attempt_at(clauses_[clause]);
    if (!unify(table.call, defined_atom(written), attempt.bindings)) return;
    solve(attempt, table, [&](Attempt& solved) {
      const Term atom = substitute(table.call, solved.bindings);
      if (!atom.is_ground()) throw Declined("an answer is not ground");
      if (written.probability) solved.rule.outcome = {choice_for(clause, solved.bindings), head};
      if (blockable_.contains(atom.predicate())) {
        solved.rule.negative.push_back(table_for({"\\+", {{blocked, {atom}}}}, table).answers[0]);
      }
      solved.rule.head = add_answer(table, atom);
      table.rules.push_back(solved.rule);
    });
  }

  std::size_t add_answer(Table& table, const Term& atom) {
    for (const std::size_t answer : table.answers) {
      if (result_.atoms[answer] == atom) return answer;
    }
    stale_.insert(table.callers.begin(), table.callers.end());
    return table.answers.emplace_back(add_atom(atom));
  }

  /// One choice per grounding of the clause's variables, but for those that occur only under negation.
  std::size_t choice_for(std::size_t clause, const Bindings& bindings) {
    Term variables{"clause" + std::to_string(clause)};
    for (const Head& head : clauses_[clause].heads)
      collect_outside_negation(defined_atom(head), variables.args);
    for (const Term& goal : clauses_[clause].body) collect_outside_negation(goal, variables.args);
    const Term grounding = substitute(variables, bindings);
    if (!grounding.is_ground()) throw Declined("a choice is not ground");

    const auto [entry, is_new] = choice_of_.try_emplace(print(grounding), result_.choices.size());
    if (is_new) result_.choices.push_back({clause, probabilities_of(clauses_[clause], bindings)});
    return entry->second;
  }

  static std::vector<double> probabilities_of(const Clause& clause, const Bindings& bindings) {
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

  void solve(Attempt attempt, const Table& caller, const OnSolution& on_solution) {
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

  std::vector<Attempt> ways_past(const Term& goal, Attempt attempt, const Table& caller) {
    std::vector<Attempt> ways;
    if (goal.is(";", 2)) {
      for (const Term& branch : goal.args) {
        ways.push_back(attempt);
        ways.back().goals.insert(ways.back().goals.begin(), &branch);
      }
      return ways;
    }
    const Term call = substitute(goal, attempt.bindings);
    const auto try_instance = [&](const Term& instance) {
      Bindings bindings = attempt.bindings;
      if (!unify(call, instance, bindings)) return false;
      ways.push_back({attempt.goals, std::move(bindings), attempt.rule});
      return true;
    };
    if (goal.is(",", 2)) {
      attempt.goals.insert(attempt.goals.begin(), {&goal.args.front(), &goal.args.back()});
      ways.push_back(std::move(attempt));
    } else if (goal.is_negation()) {
      attempt.rule.negative.push_back(table_for(call, caller).answers[0]);
      ways.push_back(std::move(attempt));
    } else if (is_built_in(call)) {
      for (const Term& instance : true_instances(call)) try_instance(instance);
    } else {
      for (const std::size_t answer : table_for(call, caller).answers) {
        if (try_instance(result_.atoms[answer])) ways.back().rule.positive.push_back(answer);
      }
    }
    return ways;
  }

  /// The body of a query or of an observation only enumerates its instances.
  void find_roots(const Table& start) {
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

  void add_roots(const Term& statement, const Table& start, std::vector<Ground::Root>& roots) {
    const bool has_negation = statement.args[0].is_negation();
    const Term& call = has_negation ? statement.args[0].args[0] : statement.args[0];
    if (is_built_in(call) || call.is_connective()) throw Declined("not an atom");
    const bool negated = has_negation != (statement.args.size() == 2 && statement.args[1].name == "false");
    std::vector<std::size_t> atoms = table_for(call, start).answers;
    std::erase_if(atoms, [&](std::size_t atom) {
      Bindings bindings;
      return !unify(call, result_.atoms[atom], bindings);
    });
    if (atoms.empty() && call.is_ground()) atoms.push_back(add_atom(call));
    for (const std::size_t atom : atoms) {
      roots.push_back({(negated ? "\\+" : "") + print(result_.atoms[atom]), atom, negated, call.is_ground()});
    }
  }

  bool calls_itself(const Table& table) const {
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

  const Clauses& clauses_;
  std::set<std::string> blockable_;
  std::deque<Table> tables_;
  std::map<std::string, std::size_t> table_of_;
  std::map<std::string, std::size_t> choice_of_;
  std::set<std::size_t> stale_;  ///< Tables that are new, or have read one that has grown since
  std::size_t steps_ = 0;
  Ground result_;
};

}  // namespace

Ground ground(const Clauses& clauses) {
  return Grounder(clauses).run();
}

}  // namespace maybelog::oracle
