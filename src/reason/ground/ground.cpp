// The reasoner. It grows the trigger graph a round at a time, and runs each node as it is added.
//
// A rule gets a node when a parent has given it new facts. It remembers how many rows of each body atom it
// has seen, and joins only combinations with a row that it has not, so every instance is found exactly once
// (semi-naive evaluation). With one OR for each fact that is all. The other policies split the node by the
// nodes that hold the premises' trees, in `TriggerGraph`.
//
// A stratum holds all that can be derived side by side, so that its rounds have work for many threads.
#include "reason/ground/ground.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <set>

#include <fmt/core.h>

#include "reason/ground/agenda.hpp"
#include "reason/ground/backward.hpp"
#include "reason/ground/clause_runner.hpp"
#include "reason/ground/round.hpp"
#include "reason/trees/trigger_graph.hpp"

namespace maybelog::reason {
namespace {

/// A recursive rule that makes new numbers is given up beyond either of these.
constexpr std::uint32_t max_growing_rounds = 1'000'000;
constexpr std::uint64_t max_growing_facts = 10'000'000;
/// Large data allows more facts: this many for each row that the rule has when it first fires.
constexpr std::uint64_t growth_per_row = 100;

/// The rows and instances that survive a stop, and the derivations that each later stratum may add.
constexpr std::size_t salvaged_size = 1'500'000;
constexpr std::uint64_t salvaged_stratum_size = 200'000;

/// How many of the first firings fit in `salvaged_size`.
std::size_t count_shallow_firings(const Model& model) {
  std::vector<std::size_t> instances(model.instances.size());
  std::vector<Row> rows(model.relations.size());
  std::size_t size = 0;
  for (std::size_t count = 0; count < model.firings.size(); ++count) {
    const Firing& firing = model.firings[count];
    const PredicateId head = model.rules.rules[firing.rule].head.predicate;
    size += firing.instances_after - std::exchange(instances[firing.rule], firing.instances_after);
    size += firing.rows_after - std::exchange(rows[index_of(head)], firing.rows_after);
    if (size > salvaged_size) return count;
  }
  return model.firings.size();
}

class Grounder {
 public:
  Grounder(Model& model, TriggerGraph* trees, Context& context)
      : model_(model),
        trees_(trees),
        rules_(model.rules),
        context_(context),
        by_head_(rules_.rules_by_head()),
        strata_(layers(rules_.dependencies())),
        states_(rules_.rules.size()),
        negation_served_by_(rules_.predicates.size(), none),
        answered_(rules_.negations.size()),
        agenda_(model),
        round_(model, context),
        clauses_(model, strata_, context) {
    for (std::uint32_t negation = 0; negation < rules_.negations.size(); ++negation) {
      negation_served_by_[index_of(rules_.negations[negation].asked)] = negation;
      negation_served_by_[index_of(rules_.negations[negation].absent)] = negation;
    }
  }

  std::uint32_t strata() const { return strata_.size(); }
  std::uint32_t stratum_of(PredicateId predicate) const { return strata_.of_vertex[index_of(predicate)]; }

  /// Derives all of the stratum's facts, unless the model passes `max_derivations` first.
  void saturate(std::uint32_t stratum, std::uint64_t max_derivations) {
    enter(stratum);
    do {
      while (!agenda_.is_empty()) {
        agenda_.take_due(due_);
        for (const std::uint32_t rule : due_) join_new_rows(rule);
        if (!round_.run(max_derivations)) return;
        for (const std::uint32_t rule : due_) follow_up(rule, stratum);
        if (trees_ != nullptr) trees_->grow();
        if (model_.is_deferring && !deferred_) defer_from(stratum);
      }
      clauses_.run();
    } while (answer_lowest_negation());
    if (trees_ != nullptr) trees_->end_stratum();
  }

  /// Once every stratum is saturated.
  void record_deferred() {
    if (!deferred_) return;
    model_.deferral.reset();
    model_.is_deferring = false;
    record_backwards(*deferred_, model_, round_, context_);
  }

  /// For each stratum, the predicates whose indexes are of no use after it. Lineage needs those of negations.
  Graph last_uses() const {
    std::vector<std::uint32_t> last = strata_.of_vertex;
    for (const Rule& rule : rules_.rules) {
      for (const Atom& atom : rule.body) {
        if (atom.is_builtin()) continue;
        std::uint32_t& stratum = last[index_of(atom.predicate)];
        stratum = std::max(stratum, stratum_of(rule.head.predicate));
      }
    }
    for (const Negation& negation : rules_.negations)
      last[index_of(negation.negated)] = last[index_of(negation.absent)] = none;
    std::vector<Graph::Edge> edges;
    for (std::uint32_t predicate = 0; predicate < last.size(); ++predicate) {
      if (last[predicate] != none) edges.emplace_back(last[predicate], predicate);
    }
    return {strata(), edges};
  }

 private:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  struct RuleState {
    std::vector<Row> seen;                     // By position in the body
    std::vector<std::unique_ptr<Plan>> plans;  // By the position of the new rows
    bool has_fired = false;
    bool can_grow = false;  // It is recursive and makes values
    std::uint32_t growing_rounds = 0;
    std::uint64_t first_rows = 0;
  };

  void enter(std::uint32_t stratum) {
    waiting_negations_.clear();
    for (const std::uint32_t predicate : strata_.members.targets(stratum)) {
      if (rules_.predicates[predicate].role == Role::absence) await_negation(negation_served_by_[predicate]);
      for (const std::uint32_t position : by_head_.targets(predicate)) {
        const Rule& rule = rules_.rules[position];
        if (rule.is_resolved) continue;
        if (!rule.ground.empty()) {
          clauses_.start(position);
          continue;
        }
        leave_out_certain_atoms(position, stratum);
        RuleState& state = states_[position];
        state.seen.resize(rule.body.size());
        state.plans.resize(std::max<std::size_t>(rule.body.size(), 1));
        agenda_.wake(position);
        for (const Atom& atom : rule.body) {
          if (atom.is_builtin() || stratum_of(atom.predicate) != stratum) continue;
          agenda_.watch(atom, position);
          state.can_grow = state.can_grow || std::ranges::any_of(rule.body, makes_values);
        }
      }
    }
  }

  /// The earlier strata keep their instances. This one keeps only those that a stop would salvage.
  void defer_from(std::uint32_t stratum) {
    const std::vector<std::size_t> shallow = model_.instances_after(count_shallow_firings(model_));
    deferred_.emplace();
    for (std::uint32_t position = 0; position < rules_.rules.size(); ++position) {
      const Rule& rule = rules_.rules[position];
      if (stratum_of(rule.head.predicate) < stratum || !may_defer(rule, rules_)) continue;
      deferred_->push_back(position);
      model_.instances[position].truncate(shallow[position]);
    }
  }

  /// A finished relation with no uncertain fact needs no column in the rule's instances.
  void leave_out_certain_atoms(std::uint32_t rule, std::uint32_t stratum) {
    if (model_.keeps_certain || model_.instances[rule].size() > 0) return;
    std::erase_if(model_.instances[rule].recorded, [&](std::uint32_t position) {
      const PredicateId used = rules_.rules[rule].body[position].predicate;
      return stratum_of(used) < stratum && model_.relation(used).all_certain();
    });
  }

  /// For each atom with new rows: those, with the seen rows of the atoms before it and all rows of those
  /// after.
  void join_new_rows(std::uint32_t rule) {
    const std::vector<Atom>& body = rules_.rules[rule].body;
    RuleState& state = states_[rule];
    ranges_.clear();
    for (const Atom& atom : body) {
      ranges_.push_back({0, atom.is_builtin() ? 0 : model_.relation(atom.predicate).size()});
      if (!atom.is_builtin() && ranges_.back().size() == 0) return;
    }
    if (!state.has_fired) {
      for (const RowRange range : ranges_) state.first_rows += range.size();
      join(rule, 0);
    }
    for (std::size_t position = 0; position < body.size(); ++position) {
      const Row seen = std::exchange(state.seen[position], ranges_[position].end);
      ranges_[position].begin = seen;
      if (state.has_fired && ranges_[position].size() > 0) join(rule, position);
      ranges_[position] = {0, seen};
    }
    // The first plan may have scanned where a rule that fires again should use an index.
    if (!std::exchange(state.has_fired, true)) spent_plans_.push_back(std::move(state.plans[0]));
  }

  void join(std::uint32_t rule, std::size_t position) {
    RuleState& state = states_[rule];
    std::unique_ptr<Plan>& plan = state.plans[position];
    if (!plan || !plan->suits(ranges_))
      plan = std::make_unique<Plan>(plan_join(model_, rule, rules_.rules[rule], ranges_, !state.has_fired));
    round_.add_join(*plan, ranges_);
  }

  void follow_up(std::uint32_t rule, std::uint32_t stratum) {
    const PredicateId head = rules_.rules[rule].head.predicate;
    spent_plans_.clear();
    agenda_.notice_growth(head);
    const std::uint32_t negation = negation_served_by_[index_of(head)];
    if (negation != none && stratum_of(rules_.negations[negation].absent) == stratum)
      await_negation(negation);
    if (states_[rule].can_grow) limit_growth(rules_.rules[rule], states_[rule]);
  }

  void limit_growth(const Rule& rule, RuleState& state) const {
    if (++state.growing_rounds > max_growing_rounds) refuse_growth(rule, max_growing_rounds, "rounds");
    const std::uint64_t max_facts = std::max(max_growing_facts, growth_per_row * state.first_rows);
    if (model_.relation(rule.head.predicate).size() > max_facts) refuse_growth(rule, max_facts, "facts");
  }

  [[noreturn]] void refuse_growth(const Rule& rule, std::uint64_t limit, const char* unit) const {
    const bool makes_calls = rules_[rule.head.predicate].role == Role::guard;
    fail(rule.clause->location,
         fmt::format("this rule still makes new {} at the limit of {} {}, perhaps without end",
                     makes_calls ? "calls" : "values", limit, unit),
         makes_calls ? "bound the recursion, with a test such as N > 0 before the recursive call"
                     : "bound the values that it computes, with a test such as N < 100");
  }

  void await_negation(std::uint32_t negation) {
    waiting_negations_.emplace(rules_.negations[negation].rank, negation);
  }

  // When no rule has anything to do, all that was asked of the negated predicate of lowest rank has been
  // derived. Waiting for that lets `\+ member(X, Visited)` end a recursion as it does in Prolog.
  bool answer_lowest_negation() {
    if (waiting_negations_.empty()) return false;
    const std::uint32_t index = waiting_negations_.extract(waiting_negations_.begin()).value().second;
    const Negation& negation = rules_.negations[index];
    const Relation& asked = model_.relation(negation.asked);
    Relation& negated = model_.relation(negation.negated);
    Relation& absent = model_.relation(negation.absent);
    const bool is_complete = negated.table() != nullptr || (negation.is_stratified && !model_.is_partial);
    for (Row& next = answered_[index]; next < asked.size(); ++next) {
      pacer_.step();
      const Row found = negated.find(asked.row(next), context_.budget);
      if (found != no_row && (negated.is_certain(found) || !rules_[negation.negated].has_lineage())) continue;
      if (!is_complete && model_.is_partial) continue;
      const Row row = absent.insert(asked.row(next));
      if (found == no_row && is_complete) absent.make_certain(row);
    }
    agenda_.notice_growth(negation.absent);
    clauses_.notice_growth(negation.absent);
    return true;
  }

  Model& model_;
  TriggerGraph* trees_;
  const RuleSet& rules_;
  Context& context_;
  Pacer pacer_{context_.budget};
  Graph by_head_;
  Components strata_;
  std::vector<RuleState> states_;
  std::vector<std::uint32_t> negation_served_by_;  // By predicate
  std::vector<Row> answered_;                      // By negation: how many of its asked rows
  std::set<std::pair<std::uint32_t, std::uint32_t>> waiting_negations_;  // By rank
  Agenda agenda_;
  Round round_;
  ClauseRunner clauses_;
  std::optional<std::vector<std::uint32_t>> deferred_;  // The rules whose instances are left for later
  std::vector<std::uint32_t> due_;
  std::vector<RowRange> ranges_;
  std::vector<std::unique_ptr<Plan>> spent_plans_;
};

}  // namespace

void ground(Model& model, Context& context, TriggerGraph* trees) {
  Grounder grounder(model, trees, context);
  const Graph last_uses = grounder.last_uses();
  const bool resolver_follows = std::ranges::any_of(model.rules.rules, &Rule::is_resolved);
  // These read the instances as they come.
  if (resolver_follows || trees != nullptr || model.keeps_certain) model.deferral.reset();
  for (std::uint32_t stratum = 0; stratum < grounder.strata(); ++stratum) {
    grounder.saturate(stratum, std::numeric_limits<std::uint64_t>::max());
    if (resolver_follows || model.is_deferring) continue;
    for (const std::uint32_t predicate : last_uses.targets(stratum))
      model.relations[predicate].drop_indexes();
  }
  grounder.record_deferred();
}

void salvage(Model& model, Context& context) {
  model.truncate(count_shallow_firings(model));
  Grounder grounder(model, nullptr, context);
  const std::uint32_t first =
      model.firings.empty()
          ? 0
          : grounder.stratum_of(model.rules.rules[model.firings.back().rule].head.predicate) + 1;
  try {
    for (std::uint32_t stratum = first; stratum < grounder.strata(); ++stratum) {
      grounder.saturate(stratum, model.derivations + salvaged_stratum_size);
    }
  } catch (const Stopped&) {
    // What has been merged so far is sound.
  }
}

}  // namespace maybelog::reason
