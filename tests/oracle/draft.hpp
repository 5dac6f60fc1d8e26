// A random program while it grows.
//
// Each predicate keeps witnesses: ground atoms that are likely to hold in some world. A new rule is made by
// generalising witnesses, so it fires at least once, and its head gives the next witness. Each argument keeps
// to one sort, and each sort is finite, so arithmetic meets only numbers and every grounding ends.
#pragma once

#include <string>
#include <vector>

#include "oracle/random.hpp"
#include "oracle/term.hpp"

namespace maybelog::oracle {

/// `a` to `d`; 0 to 3; `f(Symbol)` and `g(Symbol,Number)`; lists of up to three symbols.
enum class Sort { symbol, number, structure, list };

Sort sort_of(const Term& value);

struct Predicate {
  Term form;  ///< An atom, for its name and the sorts of its arguments
  std::vector<Term> witnesses;
  /// Rules call predicates of their level or below, and negate those below. Level 0 has only facts.
  std::size_t level = 0;
  /// Callers bind the first argument, so its rules need not.
  bool needs_input = false;
  /// Random rules may add to it.
  bool is_open = true;
};

/// What a program may use. Each takes only a few, since faults hide in programs that have everything.
struct Features {
  bool probabilistic_rules, choices, disjunction, comparisons, numbers, structures, lists, inputs;
  bool negation, negation_before_binding, negative_loops, negated_heads, evidence, depth, network;
  bool open_terms, aggregates, higher_order, subqueries, text;
};

struct Draft {
  explicit Draft(std::uint64_t seed) : random(seed) {}

  Term value(Sort sort);
  /// Mostly between 0 and 1, now and then one of them.
  Term probability();
  /// As many probabilities, which add up to at most 1.
  std::vector<Term> shares(std::size_t count);
  /// Adds a predicate with a new name and no witness yet, and returns its position.
  std::size_t add_predicate(std::size_t level, std::size_t arity);
  /// A random atom whose arguments have the sorts of this one's.
  Term another(const Term& atom);
  void add_text(const std::string& text);

  Random random;
  Features features{};
  std::size_t symbol_count = 2;
  std::vector<Predicate> predicates;
  Clauses clauses;
};

/// Adds a random rule for each of `heads`, or an annotated disjunction over them if there are several.
void grow_rule(Draft& draft, const std::vector<std::size_t>& heads);
/// Adds a predicate whose one rule has a head such as `p(Group,avg<X>)`.
void grow_grouping_rule(Draft& draft);
/// Adds a rule that blocks atoms of `head`.
void grow_blocking_rule(Draft& draft, std::size_t head);
/// Adds one of the groups of rules that people write and chance does not, such as a transitive closure.
void add_motif(Draft& draft);
/// Adds a Bayesian network, a hidden chain or noisy ORs, with queries and evidence.
void add_network(Draft& draft);

}  // namespace maybelog::oracle
