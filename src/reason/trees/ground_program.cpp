#include "reason/trees/ground_program.hpp"

#include <algorithm>
#include <array>

namespace maybelog::reason {

GroundProgram::GroundProgram(const Model& model, Budget& budget)
    : model_(model), pacer_(budget), taken_(model.instances.size()), ids_(model.relations.size()) {
  const std::vector<Predicate>& predicates = model.rules.predicates;
  for (std::size_t copy = 0; copy < predicates.size(); ++copy) {
    if (index_of(predicates[copy].original) != copy)
      levels_.try_emplace(predicates[copy].original, Levels{Relation(predicates[copy].signature.arity)});
  }
  // Where a fact depends on its call, equal tuples need not be one fact. Each level then keeps its own.
  for (const Predicate& copy : predicates) {
    if (copy.depends_on_call) levels_.erase(copy.original);
  }
}

FactId GroundProgram::find(Fact fact) const {
  const std::vector<FactId>& ids = ids_[index_of(fact.predicate)];
  return fact.row < ids.size() ? ids[fact.row] : FactId::none;
}

FactId GroundProgram::id_of(Fact fact) {
  std::vector<FactId>& ids = ids_[index_of(fact.predicate)];
  if (fact.row >= ids.size()) ids.resize(std::size_t{fact.row} + 1, FactId::none);
  FactId& id = ids[fact.row];
  if (id != FactId::none) return id;
  id = id_at<FactId>(fact_count());
  if (const auto entry = levels_.find(model_.rules[fact.predicate].original); entry != levels_.end()) {
    Levels& levels = entry->second;
    const Row row = levels.tuples.insert(model_.relation(fact.predicate).row(fact.row));
    if (row < levels.ids.size()) return id = levels.ids[row];
    levels.ids.push_back(id);
  }
  facts_.push_back(fact);
  uses_.emplace_back();
  return id;
}

void GroundProgram::catch_up() {
  // The last firing that was read may have grown since.
  for (firings_read_ -= firings_read_ > 0 ? 1 : 0; firings_read_ < model_.firings.size(); ++firings_read_) {
    const Firing& firing = model_.firings[firings_read_];
    while (taken_[firing.rule] < firing.instances_after) take(firing.rule, taken_[firing.rule]++);
  }
}

// Levels repeat each other's instances, and instances may differ only in certain facts. Either would multiply
// the trees at every step.
void GroundProgram::take(std::uint32_t rule, std::uint32_t position) {
  pacer_.step();
  const Rule& written = model_.rules.rules[rule];
  const Instances& own = model_.instances[rule];
  const std::span<const Row> rows = own[position];
  if (is_certain({written.head.predicate, rows[0]})) return;
  const Instance instance{rule, position, id_of({written.head.predicate, rows[0]}),
                          static_cast<std::uint32_t>(premises_.size())};
  std::vector<std::array<char32_t, 2>> needs;
  for (std::size_t i = 0; i < own.recorded.size(); ++i) {
    const Fact fact{written.body[own.recorded[i]].predicate, rows[1 + i]};
    const Role role = model_.rules[fact.predicate].role;
    const bool is_leaf = role == Role::given || role == Role::absence || is_certain(fact);
    premises_.push_back(is_leaf ? FactId::none : id_of(fact));
    const Fact named = is_leaf ? fact : facts_[index_of(premises_.back())];
    if (!is_certain(fact)) needs.push_back({index_of(named.predicate), named.row});
  }
  std::ranges::sort(needs);
  std::u32string key{index_of(instance.head), written.height, static_cast<char32_t>(needs.size())};
  for (const auto& need : needs) key.append(need.begin(), need.end());
  if (written.toss) key += {written.toss->choice, written.toss->alternative, own.grounding(position)};
  if (!known_.insert(std::move(key)).second) return premises_.resize(instance.first_premise);
  for (const FactId premise : premises(instance)) {
    if (premise != FactId::none) uses_[index_of(premise)].push_back(instances_.size());
  }
  instances_.push_back(instance);
}

// A fact that has turned out certain is a leaf from now on, so what uses it is taken again.
void GroundProgram::close() {
  catch_up();
  for (std::size_t id = useful_depths_.size(); id < fact_count(); ++id) {
    if (!is_certain(facts_[id])) continue;
    for (const std::uint32_t use : std::exchange(uses_[id], {}))
      take(instances_[use].rule, instances_[use].position);
  }
  find_useful_depths();
}

void GroundProgram::reopen() {
  useful_depths_.clear();
  closed_instances_ = 0;
}

// A path can hold each fact of a cycle once, and then goes on below the cycle.
void GroundProgram::find_useful_depths() {
  const std::uint32_t first = useful_depths_.size();
  std::vector<Graph::Edge> needs;
  useful_depths_.resize(fact_count(), 0);
  const std::span<std::uint32_t> depths = std::span(useful_depths_).subspan(first);
  for (const Instance& instance : std::span(instances_).subspan(closed_instances_)) {
    assert(index_of(instance.head) >= first);
    const std::uint32_t head = index_of(instance.head) - first;
    for (const FactId premise : premises(instance)) {
      if (premise == FactId::none) continue;
      if (index_of(premise) >= first) {
        needs.emplace_back(head, index_of(premise) - first);
      } else {
        depths[head] = std::max(depths[head], useful_depth(premise));
      }
    }
  }
  closed_instances_ = instances_.size();
  const Graph graph(depths.size(), needs);
  const Components cycles = strong_components(graph);
  for (std::uint32_t cycle = 0; cycle < cycles.size(); ++cycle) {
    const std::span<const std::uint32_t> members = cycles.members.targets(cycle);
    std::uint32_t below = 0;
    for (const std::uint32_t member : members) {
      below = std::max(below, depths[member]);
      for (const std::uint32_t needed : graph.targets(member)) below = std::max(below, depths[needed]);
    }
    for (const std::uint32_t member : members) depths[member] = below + members.size();
  }
}

}  // namespace maybelog::reason
