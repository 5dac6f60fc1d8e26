// A program as plain rules: one head, a conjunction for a body, and predicates by number.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/components.hpp"
#include "program/builtin.hpp"
#include "program/clause.hpp"

namespace maybelog {

enum class PredicateId : std::uint32_t {};

enum class Role : std::uint8_t {
  given,      ///< The rows of the table with its signature
  derived,    ///< A user's predicate that has rules, or a copy of one
  auxiliary,  ///< Made by a rewrite for a part of a rule; never shown
  library,    ///< From the library, and certain
  guard,      ///< Of magic sets: it says what is worth deriving, and adds nothing to lineage or height
  absence,    ///< The rows of a negated predicate that were asked about and may be false
};

struct Predicate {
  /// Whether its facts appear in lineage.
  bool has_lineage() const { return role != Role::guard && role != Role::library; }

  Role role;
  Signature signature;   ///< A made predicate bears the name of the one it serves
  PredicateId original;  ///< Itself, unless it is a copy for one `--depth` level
  /// What holds of it may depend on which arguments a call binds, so different calls share no facts.
  bool depends_on_call = false;
  /// For a given one: 0 for the rows in memory, and from 1 on those of each saved table.
  std::uint32_t part = 0;
  /// It is given, and holds the values of one slice. What a call binds from it is never derived whole.
  bool is_slice = false;
};

/// The arguments of an ordinary atom are variables and constants; those of a built-in are any terms.
struct Atom {
  bool is_builtin() const { return builtin != Builtin::none; }
  bool is_positive() const { return !is_builtin() && !negated; }
  bool is_negation() const { return !is_builtin() && negated; }
  /// A positive atom that does more than supply values.
  bool must_hold() const { return is_positive() && !only_enumerates; }
  /// Whether its variables have values once it has run, and need not have them before.
  bool binds() const { return !negated && !is_test(builtin); }

  template <typename Visit>
  void for_each_variable(const Visit& visit) const {
    for (const Term& argument : arguments) argument.for_each_variable(visit);
  }
  bool mentions(VariableId variable) const {
    bool found = false;
    for_each_variable([&](const Term& term) { found = found || term.variable == variable; });
    return found;
  }

  PredicateId predicate{};
  std::vector<Term> arguments;
  Location location;
  Builtin builtin = Builtin::none;
  bool negated = false;
  bool only_enumerates = false;  ///< It supplies values, and its lineage is left out
  bool is_aggregate = false;     ///< Its last argument is the result, and the others name the group
  std::uint32_t detail = 0;      ///< Which procedure or fault a built-in is
};

/// The coins of a probabilistic rule: for each grounding of `variables`, one of the alternatives or none.
struct Choice {
  std::vector<VariableId> variables;
  std::vector<Term> probabilities;
  const Clause* clause = nullptr;
  bool is_fixed = true;  ///< No probability depends on the grounding
  /// One choice, with no `clause` and one alternative, has the coins of all ground clauses: its groundings
  /// are these heads, of which those of one clause exclude each other.
  std::vector<Definition> ground_heads;
};

/// The coin that an instance of a rule needs.
struct Toss {
  std::uint32_t choice = 0;
  std::uint32_t alternative = 0;
};

/// Consecutive heads of a ground clause.
struct GroundHeads {
  const Clause* clause;
  std::uint32_t first;
  std::uint32_t end;
  std::uint32_t first_grounding;  ///< That of the clause's head 0, if it has coins
};

/// A rule keeps the variable numbers of its clause; those that rewrites add come after them.
struct Rule {
  std::size_t variable_count() const;
  /// No coin, and no body atom but positive ones.
  bool is_plain() const;

  Atom head;
  std::vector<Atom> body;
  const Clause* clause = nullptr;  ///< Null where it stands for no clause
  std::optional<Toss> toss;
  /// The guard of the calls that this copy of a rule serves. The copies for one guard find every instance of
  /// each fact that they derive.
  std::optional<PredicateId> guard;
  /// 1 for a rule that the user wrote, 0 for a fact or a step that a rewrite put in.
  unsigned height = 0;
  /// It lists its head without deriving it, so that a query with no proof is still answered.
  bool only_mentions = false;
  /// It answers `--all`, and is dropped if its predicate cannot list its facts.
  bool is_optional = false;
  /// It is `p(X,Z) :- p(X,Y), step(Y,Z)` for the transitive closure of `step`, so the two may change places.
  bool extends_closure = false;
  /// If there are any, the rule is their common shape: its atoms have predicates, but no arguments.
  std::vector<GroundHeads> ground;
  bool is_resolved = false;  ///< The resolver runs it, and not the joins
  bool may_reorder = false;  ///< For the resolver, the order of its goals is a matter of speed alone
};

/// How `\+ negated` is evaluated: each row of `asked` that is not certainly true joins `absent`.
struct Negation {
  PredicateId negated{};
  PredicateId asked{};
  PredicateId absent{};
  /// The rank of `negated` among the program's strata: it depends only on negations of no higher rank.
  std::uint32_t rank = 0;
  /// No predicate of its stratum negates another, so it is complete once those of lower rank are.
  bool is_stratified = true;
};

/// A query or an observation: every fact of `predicate`, shown as a fact of `shown`.
struct Request {
  PredicateId predicate{};
  Signature shown;
  bool negated = false;
  Location location;
  bool is_resolved = false;

  // The rest is for `--best`, under which each query clause has a request of its own.
  /// The columns to which the clause's body gives values. Answers that differ in them are of different
  /// queries.
  std::vector<std::uint32_t> query_columns;
  /// Only the facts that have these values in these columns are answers.
  std::vector<std::uint32_t> selected_columns;
  std::vector<SymbolId> selected_values;
};

/// A value folded from the answers of a goal. Its lineage is a chain of facts of `partial`, each a value that
/// the answers so far may have. That predicate has three rules, in this order: the start, the step past an
/// answer that holds, whose last atom is the goal, and the step past one that fails. `result` has one rule.
struct Aggregate {
  enum class Fold : std::uint8_t { count, sum, average, max, min, list, set, probability };

  Fold fold = Fold::count;
  Term item;                  ///< What each answer adds
  bool takes_proofs = false;  ///< An answer counts once for each of its proofs
  bool needs_an_answer = false;
  PredicateId partial{};
  PredicateId result{};
  /// For a probability: it holds of the first argument of `result`, a list of goals, if they all do.
  std::optional<PredicateId> condition;
};

struct RuleSet {
  const Predicate& operator[](PredicateId id) const { return predicates[index_of(id)]; }
  PredicateId add_predicate(Role role, SymbolId name, std::size_t arity);

  /// Adds a negation, with no rank yet, and its two predicates. Returns its position.
  std::size_t add_negation(PredicateId negated);

  /// From each predicate to the positions of its rules.
  Graph rules_by_head() const;
  /// From each predicate to the positions of the rules with a positive atom of it, among those that pass.
  Graph rules_by_use(const std::function<bool(const Rule&)>& passes) const;
  /// From each predicate to those that its rules and negations use.
  Graph dependencies() const;
  /// By predicate, whether it has a rule that passes, or calls one that has.
  std::vector<bool> reaching(const std::function<bool(const Rule&)>& passes) const;
  /// Whether the user wrote no part of the rule.
  bool is_internal(const Rule& rule) const;

  std::vector<Predicate> predicates;
  std::vector<Rule> rules;
  /// Rules that are not joined. They stay here, out of reach of the rewrites for joins, until those are over.
  std::vector<Rule> set_aside;
  std::vector<PredicateId> whole;  ///< What those rules need the joins to derive in full
  std::vector<Choice> choices;
  std::vector<Negation> negations;  ///< Magic sets turn negated atoms into these
  std::vector<Request> queries;
  std::vector<Request> evidence;
  std::vector<Aggregate> aggregates;
  /// Some list follows the order of proofs, so no rewrite may change their order or their number.
  bool keeps_order = false;

  std::shared_ptr<const Script> library;  ///< Owns the clauses behind library rules
  /// What call/N can reach, each with the clause that leads there.
  std::unordered_map<Signature, std::shared_ptr<const Clause>, SignatureHash> callable;
  bool allows_unknown = false;           ///< A call of anything else fails
  std::vector<std::string> table_names;  ///< Unless it has one of these names, since that table is not loaded
  std::vector<InputError> faults;        ///< Of clauses that only call/N can reach, and so may never run
};

/// Whether the atom makes values that stand in no fact: it computes, or builds or splits a compound.
bool makes_values(const Atom& atom);

/// Terms for the variables from 0 to `count - 1`.
std::vector<Term> first_variables(std::size_t count, Location location = {});

/// Whether two variables or constants are the same.
bool same_argument(const Term& left, const Term& right);
/// Whether two ordinary atoms have the same predicate and arguments.
bool same_atom(const Atom& left, const Atom& right);

}  // namespace maybelog
