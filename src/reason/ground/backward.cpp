#include "reason/ground/backward.hpp"

#include <algorithm>
#include <limits>

#include "reason/select_rows.hpp"

namespace maybelog::reason {
namespace {

class Recorder {
 public:
  Recorder(std::span<const std::uint32_t> deferred, Model& model, Round& round, Context& context)
      : model_(model), round_(round), context_(context), needs_(model.relations.size()) {
    for (const Negation& negation : model.rules.negations)
      needs_[index_of(negation.absent)].negated = negation.negated;
    for (const std::uint32_t rule : deferred) add_rule(rule);
  }
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() { model_.relations.erase(model_.relations.begin() + needs_.size(), model_.relations.end()); }

  void run(std::span<const std::uint32_t> deferred) {
    const std::vector<FlatArray<Row>> selected = select_rows(model_);
    for (std::size_t position = 0; position < selected.size(); ++position) {
      const Request& query = model_.rules.queries[position];
      if (query.selected_columns.empty()) need_all(query.predicate);
      for (const Row row : selected[position]) need(query.predicate, row);
    }
    for (const Request& observed : model_.rules.evidence) need_all(observed.predicate);
    // The other rules have all their instances, which are not sorted by head. All count as needed.
    for (std::uint32_t rule = 0; rule < model_.instances.size(); ++rule) {
      if (!std::ranges::binary_search(deferred, rule)) need_premises(rule, 0);
    }
    while (!due_.empty()) join_new_needs();
  }

 private:
  /// A rule with one more atom, which holds for the heads that are needed.
  struct BoundRule {
    std::uint32_t position;
    Rule rule;
    std::optional<Plan> plan;
  };

  /// Of one predicate.
  struct Needs {
    std::optional<PredicateId> negated;  // If it is an absence
    std::vector<BoundRule> rules;
    PredicateId tuples{};         // If it has such rules: a relation that the model holds for the while
    std::vector<bool> is_needed;  // By row of the predicate
    Row joined = 0;               // So many of the tuples
  };

  void add_rule(std::uint32_t position) {
    Rule rule = model_.rules.rules[position];
    Needs& needs = needs_[index_of(rule.head.predicate)];
    if (needs.rules.empty()) {
      needs.tuples = id_at<PredicateId>(model_.relations.size());
      needs.is_needed.resize(model_.relation(rule.head.predicate).size());
      model_.relations.emplace_back(rule.head.arguments.size());
    }
    rule.body.push_back({needs.tuples, rule.head.arguments});
    needs.rules.push_back({position, std::move(rule)});
  }

  void need(PredicateId predicate, Row row) {
    pacer_.step();
    Needs& needs = needs_[index_of(predicate)];
    const Relation& facts = model_.relation(predicate);
    if (facts.is_certain(row)) return;
    if (needs.negated && !needs_[index_of(*needs.negated)].rules.empty()) {
      const Row found = model_.relation(*needs.negated).find(facts.row(row), context_.budget);
      if (found != no_row) need(*needs.negated, found);
    }
    if (needs.rules.empty() || needs.is_needed[row]) return;
    needs.is_needed[row] = true;
    if (model_.relation(needs.tuples).insert(facts.row(row)) == needs.joined) due_.push_back(predicate);
  }

  void need_all(PredicateId predicate) {
    for (Row row = 0; row < model_.relation(predicate).size(); ++row) need(predicate, row);
  }

  void need_premises(std::uint32_t rule, std::size_t first) {
    const Instances& instances = model_.instances[rule];
    const std::vector<Atom>& body = model_.rules.rules[rule].body;
    for (std::size_t i = first, size = instances.size(); i < size; ++i) {
      for (std::size_t j = 0; j < instances.recorded.size(); ++j)
        need(body[instances.recorded[j]].predicate, instances[i][1 + j]);
    }
  }

  void join_new_needs() {
    std::vector<std::pair<std::uint32_t, std::size_t>> joined;  // Rules, with the instances that they had
    for (const PredicateId predicate : std::exchange(due_, {})) {
      Needs& needs = needs_[index_of(predicate)];
      const RowRange fresh{needs.joined, model_.relation(needs.tuples).size()};
      needs.joined = fresh.end;
      for (BoundRule& bound : needs.rules) {
        joined.emplace_back(bound.position, model_.instances[bound.position].size());
        add_join(bound, fresh);
      }
    }
    round_.run(std::numeric_limits<std::uint64_t>::max());
    for (const auto& [rule, first] : joined) need_premises(rule, first);
  }

  void add_join(BoundRule& bound, RowRange heads) {
    pacer_.step();
    std::vector<RowRange> ranges;
    for (const Atom& atom : bound.rule.body) {
      ranges.push_back({0, atom.is_builtin() ? 0 : model_.relation(atom.predicate).size()});
      if (!atom.is_builtin() && ranges.back().size() == 0) return;
    }
    ranges.back() = heads;
    if (!bound.plan || !bound.plan->suits(ranges))
      bound.plan = plan_join(model_, bound.position, bound.rule, ranges, false);
    round_.add_join(*bound.plan, ranges);
  }

  Model& model_;
  Round& round_;
  Context& context_;
  Pacer pacer_{context_.budget};
  std::vector<Needs> needs_;      // By predicate
  std::vector<PredicateId> due_;  // Those with tuples that have not been joined
};

}  // namespace

bool may_defer(const Rule& rule, const RuleSet& rules) {
  return rules[rule.head.predicate].has_lineage() && !rule.only_mentions && rule.ground.empty() &&
         std::ranges::none_of(rule.body, makes_values);
}

void record_backwards(std::span<const std::uint32_t> deferred, Model& model, Round& round, Context& context) {
  assert(std::ranges::is_sorted(deferred));
  Recorder(deferred, model, round, context).run(deferred);
}

}  // namespace maybelog::reason
