// What reasoning finds: every fact that holds in some world, the rule instances that derive it, and the joins
// that found them. An instance is stored as the rows of its facts.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "program/rule.hpp"
#include "store/relation.hpp"

namespace maybelog::reason {

/// The instances of one rule. Each is its head's row, then a row for each position in `recorded`, then the
/// row of its grounding if the rule has more than one coin.
struct Instances {
  std::size_t width() const { return 1 + recorded.size() + (has_grounding ? 1 : 0); }
  std::size_t size() const { return rows.size() / width(); }
  std::span<const Row> operator[](std::size_t instance) const {
    return {rows.data() + instance * width(), width()};
  }
  Row grounding(std::size_t instance) const { return has_grounding ? (*this)[instance].back() : 0; }
  /// Frees all but the first `count`.
  void truncate(std::size_t count) { rows = FlatArray<Row>({rows.data(), count * width()}); }

  std::vector<std::uint32_t> recorded;  ///< The positions in the body whose facts the lineage needs
  bool has_grounding = false;
  FlatArray<Row> rows;
};

/// The groundings of one choice that were met, and for each the probabilities of its alternatives.
struct Groundings {
  Relation values;
  FlatArray<double> probabilities;
};

/// A batch of instances of one rule. With one OR for each fact, the firings of a rule's copies in one round
/// are a node of the trigger graph.
struct Firing {
  std::uint32_t rule;
  std::uint32_t round;
  std::size_t instances_after;  ///< How many the rule had by then
  Row rows_after;               ///< How many its head's relation had
};

/// When instances are too many to record as they are found. Recording them backwards takes a second pass of
/// joins, which is worth it only if they would fill much memory, and several times what the facts do.
struct Deferral {
  std::size_t min_instances = 4'000'000;
  std::size_t min_instances_per_fact = 16;
};

struct Model {
  /// Certain facts need no lineage, so their derivations are recorded only if `keep_certain`.
  Model(const RuleSet& rule_set, const Database& database, bool keep_certain);

  Relation& relation(PredicateId predicate) { return relations[index_of(predicate)]; }
  const Relation& relation(PredicateId predicate) const { return relations[index_of(predicate)]; }

  /// Adds one instance, for those who find them one at a time. `body` has a row for each position that has an
  /// ordinary atom, and `grounding` counts only if the rule tosses a coin.
  void add_instance(std::uint32_t rule, Row head, std::span<const Row> body, Row grounding);

  /// Adds a fact that holds where the row `negated` of the negated predicate does not: always, for `no_row`.
  Row add_absence(PredicateId absent, Tuple tuple, Row negated);

  /// By rule, how many instances the first `count` firings leave.
  std::vector<std::size_t> instances_after(std::size_t count) const;
  /// Forgets all but the first `count` firings and what they derived.
  void truncate(std::size_t count);

  const RuleSet& rules;
  const bool keeps_certain;
  std::vector<Relation> relations;     ///< By predicate
  std::vector<Instances> instances;    ///< By rule
  std::vector<Groundings> groundings;  ///< By choice
  /// By predicate, for the facts of `add_absence`. Other absences negate the fact with their own tuple.
  std::vector<FlatArray<Row>> negated_rows;
  std::vector<Firing> firings;
  std::uint32_t rounds = 0;
  /// Every instance found, those of guards and of certain facts included, and each further tree over one.
  std::uint64_t derivations = 0;
  /// Beyond this many, reasoning stops as if memory were full.
  std::uint64_t max_derivations = std::numeric_limits<std::uint64_t>::max();
  /// With this, facts that no request depends on may lack their instances.
  std::optional<Deferral> deferral;
  bool is_deferring = false;  ///< That point has been passed, and the pass backwards is yet to come
  /// A limit cut grounding short, so facts and instances may be missing.
  bool is_partial = false;
};

/// By rule, the first of the copies that rewriting has made of the user's clause. Other rules are their own.
std::vector<std::uint32_t> first_copies(const RuleSet& rules);

/// The nodes of the user's rules, with one OR for each fact.
struct NodeCounts {
  std::size_t all = 0;
  std::size_t certain = 0;  ///< Those that derive only certain facts, and so have no trees
};
NodeCounts count_nodes(const Model& model);

}  // namespace maybelog::reason
