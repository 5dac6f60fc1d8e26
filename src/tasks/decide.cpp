// Decisions become coins, and the goal of each utility a query. A utility is earned in the worlds where both
// its goal and its own `utility` atom hold, so its body may be uncertain, or depend on decisions.
#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "engine/annotations.hpp"
#include "engine/coins.hpp"
#include "maybelog/maybelog.hpp"
#include "program/arithmetic.hpp"
#include "program/print.hpp"
#include "rewrite/definitions.hpp"
#include "tasks/optimum.hpp"
#include "tasks/variant.hpp"

namespace maybelog::tasks {
namespace {

void add_variables(const Term& term, std::set<VariableId>& variables) {
  term.for_each_variable([&](const Term& each) { variables.insert(each.variable); });
}

void add_variables(const Goal& goal, std::set<VariableId>& variables) {
  if (goal.kind == Goal::Kind::call) add_variables(goal.call, variables);
  for (const Goal& part : goal.parts) add_variables(part, variables);
}

Goal call_of(Term atom) {
  const Location location = atom.location;
  return {Goal::Kind::call, std::move(atom), {}, location};
}

class Decider {
 public:
  Decider(Engine& engine, const Options& options)
      : engine_(engine),
        variant_(engine, options),
        symbols_(engine.symbols()),
        decision_{symbols_.text("decision"), 1},
        utility_{symbols_.text("utility"), 2} {}

  Optimum run() {
    variant_.drop_queries();
    for (std::size_t position = 0, end = variant_.clauses().size(); position < end; ++position)
      adapt(position);
    add_listed_decisions();
    if (decisions_.empty()) engine_.notes().add("the program has no decisions; write one as `?::a.`");
    const std::vector<Mention> goals = list_goals();
    if (goals.empty()) engine_.notes().add("the program has no utilities; write one as `utility(a, 10).`");
    variant_.ask(goals);
    ask_all(utility_);

    Run run(variant_.inputs(), variant_.options());
    refuse_subquery(run.prepare());
    GroundQueries queries = run.reason_in_full();
    const std::vector<double> utilities = ask_for_gains(queries);
    const Coins coins(run);
    std::vector<bool> is_decision(queries.lineage.coin_count());
    for (const CoinId coin : coins.of_rules())
      is_decision[index_of(coin)] = decisions_.contains(coins.written(coin).clause);
    const count::Optimum best = count_worlds(run, queries, [&] {
      return count::best_decisions(queries.question(), utilities, is_decision, run.context().budget,
                                   run.context().workers);
    });
    Optimum optimum = optimum_of(best, run);
    optimum.utility = best.score;
    name_decisions(optimum, best.coins, is_decision, coins);
    return optimum;
  }

 private:
  /// The first argument of a clause for `predicate`, if it names the predicate of its goal.
  const Term* written_goal(const Clause& clause, Signature predicate) const {
    const Head& head = clause.heads[0];
    if (rewrite::signature_of(head.atom) != predicate || head.probability || head.negated) return nullptr;
    const Term& goal = head.atom.arguments[0];
    return goal.is_variable() || symbols_.kind(goal.symbol) != SymbolKind::text ? nullptr : &goal;
  }

  void adapt(std::size_t position) {
    const Clause& clause = *variant_.clauses()[position];
    if (annotation_of(clause, symbols_) == Annotation::decision) {
      decisions_.insert(&variant_.replace(position, as_choice(clause)));
    } else if (const Term* decided = written_goal(clause, decision_)) {
      Clause decision = clause;
      decision.heads = {{*decided}};
      decisions_.insert(&variant_.replace(position, as_choice(std::move(decision))));
    } else if (const Term* goal = written_goal(clause, utility_);
               goal != nullptr && !is_negation(rewrite::signature_of(*goal))) {
      // `utility(p(X), 1).` is about every `p(X)` that may hold.
      std::set<VariableId> wanted;
      std::set<VariableId> bound;
      add_variables(*goal, wanted);
      add_variables(clause.body, bound);
      if (std::ranges::includes(bound, wanted)) return;
      Clause listing = clause;
      listing.body = {Goal::Kind::conjunction, {}, {clause.body, call_of(*goal)}, clause.location};
      variant_.replace(position, std::move(listing));
    }
  }

  /// There is one decision for each instance of the heads, however many ways the body has to hold.
  Clause as_choice(Clause clause) {
    const std::size_t size = clause.heads.size();
    std::set<VariableId> in_heads;
    for (Head& head : clause.heads) {
      head.probability = Term::constant(symbols_.real(size == 1 ? 0.5 : 1.0 / static_cast<double>(size)),
                                        head.atom.location);
      add_variables(head.atom, in_heads);
    }
    if (in_heads.size() == clause.variable_names.size()) return clause;
    std::set<VariableId> in_body;
    add_variables(clause.body, in_body);
    std::vector<Term> shared;
    for (const VariableId variable : in_heads) {
      if (in_body.contains(variable)) shared.push_back(Term::of(variable, clause.location));
    }
    Clause condition = clause;
    condition.heads = {
        {Term::compound(variant_.new_name(decision_.name), std::move(shared), clause.location)}};
    clause.body = call_of(variant_.add(std::move(condition)).heads[0].atom);
    return clause;
  }

  void ask_all(Signature predicate) {
    variant_.ask(Term::compound(predicate.name, first_variables(predicate.arity)), {}, true);
  }

  /// The first argument of every fact of `predicate` that may hold, with the negations taken off if
  /// `may_negate`.
  std::vector<Mention> list_arguments(Signature predicate, bool may_negate) {
    ask_all(predicate);
    Inputs inputs = variant_.inputs();
    variant_.drop_queries();
    // The evidence may be about decisions that are not defined yet.
    std::erase_if(inputs.clauses, [&](const Clause* clause) {
      return rewrite::purpose_of(*clause, symbols_) == rewrite::Purpose::evidence;
    });
    Run run(std::move(inputs), variant_.options());
    const write::AnswerGroup facts = std::move(run.reason_in_full().table.groups.at(0));
    std::vector<Mention> mentions;
    std::unordered_map<Signature, Location, SignatureHash> locations;
    for (std::size_t row = 0; row < facts.size; ++row) {
      const SymbolId written = facts.arguments(row)[0];
      const SymbolId atom = may_negate ? unnegated(written).first : written;
      const auto [location, is_new] = locations.try_emplace(signature_of(atom, symbols_));
      if (is_new) location->second = locate(predicate, facts.arguments(row), run.database());
      if (symbols_.kind(location->first.name) != SymbolKind::text)
        fail(location->second,
             fmt::format("expected an atom, such as p(a), and not {}", to_text(atom, symbols_)));
      if (predicate == utility_ && !is_number(facts.arguments(row)[1])) {
        evaluate(
            Term::constant(facts.arguments(row)[1], locate(predicate, facts.arguments(row), run.database())),
            {}, symbols_);
      }
      mentions.push_back({atom, location->second});
    }
    return mentions;
  }

  std::vector<Mention> list_goals() { return list_arguments(utility_, true); }

  /// Those of `decision/1` that are facts, or whose atom is the value of a variable.
  void add_listed_decisions() {
    for (Variant::Listing& listing : variant_.list(list_arguments(decision_, false))) {
      const std::size_t arity = listing.pattern.arguments.size();
      decisions_.insert(&variant_.add(
          as_choice(clause_of({{std::move(listing.pattern)}}, std::move(listing.goal), arity))));
    }
  }

  /// Where a fact was written, or else the likeliest clause to have derived it.
  Location locate(Signature predicate, Tuple fact, const Database& database) const {
    const Table* table = database.find(predicate);
    for (Row row = 0; table != nullptr && row < table->size(); ++row) {
      if (std::ranges::equal(table->row(row), fact)) return variant_.locate(table->origin(row));
    }
    Location found;
    for (const Clause* clause : variant_.clauses()) {
      if (rewrite::signature_of(clause->heads[0].atom) != predicate) continue;
      const Term& goal = clause->heads[0].atom.arguments[0];
      if (found.source == nullptr) found = goal.location;
      if (!goal.is_variable() && rewrite::signature_of(goal) == signature_of(fact[0], symbols_))
        return goal.location;
    }
    return found;
  }

  bool is_number(SymbolId symbol) const {
    return symbols_.kind(symbol) == SymbolKind::integer || symbols_.kind(symbol) == SymbolKind::real;
  }
  bool is_negation(Signature signature) const {
    return signature.arity == 1 &&
           (signature.name == symbols_.text("\\+") || signature.name == symbols_.text("not"));
  }
  /// The atom of a goal, and whether the goal negates it.
  std::pair<SymbolId, bool> unnegated(SymbolId goal) const {
    bool is_negated = false;
    for (; is_negation(signature_of(goal, symbols_)); is_negated = !is_negated)
      goal = symbols_.arguments_of(goal)[0];
    return {goal, is_negated};
  }

  /// Makes the answers say which utilities are earned, and returns those.
  std::vector<double> ask_for_gains(GroundQueries& queries) const {
    const AnswerLiterals literals(queries, symbols_);
    FlatArray<Literal> earned;
    std::vector<double> utilities;
    for (const write::AnswerGroup& group : queries.table.groups) {
      for (std::size_t row = 0; group.signature == utility_ && row < group.size; ++row) {
        const auto [atom, is_negated] = unnegated(group.arguments(row)[0]);
        const Literal offered = queries.answers[group.first + row];
        earned.push_back(is_negated ? !literals[atom] : literals[atom]);
        utilities.push_back(to_double(evaluate(Term::constant(group.arguments(row)[1]), {}, symbols_)));
        if (offered == Literal::always()) continue;
        queries.lineage.add_derivation(std::array{offered, earned.back()});
        earned.back() = Literal(queries.lineage.end_atom());
      }
    }
    queries.answers = std::move(earned);
    return utilities;
  }

  void name_decisions(Optimum& optimum, std::span<const CoinId> taken, const std::vector<bool>& is_decision,
                      const Coins& coins) const {
    std::vector<Coins::Head> heads;
    std::unordered_set<std::string> taken_heads;
    for (const CoinId coin : coins.of_rules()) {
      if (is_decision[index_of(coin)]) heads.push_back(coins.head(coin));
    }
    for (const CoinId coin : taken) taken_heads.insert(coins.head(coin).text);
    sort_heads(heads, symbols_);
    for (Coins::Head& head : heads)
      (taken_heads.contains(head.text) ? optimum.true_atoms : optimum.false_atoms)
          .push_back(std::move(head.text));
  }

  Engine& engine_;
  Variant variant_;
  Symbols& symbols_;
  Signature decision_;
  Signature utility_;
  std::set<const Clause*> decisions_;
};

}  // namespace
}  // namespace maybelog::tasks

maybelog::Optimum maybelog::Program::decide(const Options& options) try {
  return tasks::Decider(*engine_, options).run();
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}
