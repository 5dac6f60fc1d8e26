#include "reason/trees/ground_program.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <unordered_set>

#include "reason/collect.hpp"

namespace maybelog::reason {

GroundProgram::GroundProgram(Model& model, const Numbering& numbering, Budget& budget) {
  for (std::size_t atom = 0; atom < numbering.atom_count(); ++atom)
    meaning_.emplace_back(id_at<AtomId>(atom));
  merge_levels(model, numbering);
  for (const Negation& negation : model.rules.negations) {
    for (Row row = 0; row < numbering.atom_count(negation.absent); ++row) {
      meaning_[index_of(numbering.atom({negation.absent, row}))] =
          unlevelled(absence_of(negation, row, model, numbering, budget));
    }
  }
  add_instances(model, numbering, budget);
  find_cycles();
}

Literal GroundProgram::unlevelled(Literal literal) const {
  if (literal.is_coin()) return literal;
  const Literal meaning = meaning_[index_of(literal.atom())];
  return literal.is_negated() ? !meaning : meaning;
}

void GroundProgram::merge_levels(const Model& model, const Numbering& numbering) {
  std::map<PredicateId, std::vector<PredicateId>> levels;
  for (std::uint32_t predicate = 0; predicate < model.relations.size(); ++predicate) {
    levels[model.rules.predicates[predicate].original].push_back(PredicateId{predicate});
  }
  for (const auto& [original, copies] : levels) {
    // Where a fact depends on its call, equal tuples need not be one fact. Each level then keeps its own.
    const auto depends_on_call = [&](PredicateId copy) { return model.rules[copy].depends_on_call; };
    if (copies.size() == 1 || std::ranges::any_of(copies, depends_on_call)) continue;
    Relation facts(model.rules[original].signature.arity);
    std::vector<AtomId> first_atoms;
    for (const PredicateId copy : copies) {
      for (Row row = 0; row < numbering.atom_count(copy); ++row) {
        const AtomId atom = numbering.atom({copy, row});
        const Row fact = facts.insert(model.relation(copy).row(row));
        if (fact == first_atoms.size()) first_atoms.push_back(atom);
        meaning_[index_of(atom)] = Literal(first_atoms[fact]);
      }
    }
  }
}

// The guarded copies of a rule can find the same instance, which would double the trees at every step.
void GroundProgram::add_instances(Model& model, const Numbering& numbering, Budget& budget) {
  std::unordered_set<std::u32string> known;
  Pacer pacer(budget);
  for (std::uint32_t rule = 0; rule < model.instances.size(); ++rule) {
    numbering.for_each_derivation(rule, [&](Fact head_fact, Derivation body) {
      pacer.step();
      const Literal head = unlevelled(numbering.literal(head_fact));
      if (!is_derived(head)) return;
      std::u32string key;
      for (const Literal literal : body) key.push_back(unlevelled(literal).code());
      std::ranges::sort(key);
      key += {head.code(), model.rules.rules[rule].height};
      if (!known.insert(std::move(key)).second) return;
      instances_.push_back({rule, head.atom(), static_cast<std::uint32_t>(literals_.size()),
                            static_cast<std::uint32_t>(body.size())});
      for (const Literal literal : body) literals_.push_back(unlevelled(literal));
    });
  }
}

void GroundProgram::find_cycles() {
  std::vector<Graph::Edge> uses;
  std::vector<Graph::Edge> needs;
  for (std::uint32_t position = 0; position < instances_.size(); ++position) {
    for (const Literal literal : body(instances_[position])) {
      if (!is_derived(literal)) continue;
      uses.emplace_back(index_of(literal.atom()), position);
      needs.emplace_back(index_of(instances_[position].head), index_of(literal.atom()));
    }
  }
  uses_ = Graph(meaning_.size(), uses);
  const Graph graph(meaning_.size(), needs);
  cycles_ = strong_components(graph);
  useful_depths_.resize(cycles_.size());
  for (std::uint32_t cycle = 0; cycle < cycles_.size(); ++cycle) {
    std::uint32_t below = 0;
    for (const std::uint32_t fact : cycles_.members.targets(cycle)) {
      for (const std::uint32_t needed : graph.targets(fact))
        below = std::max(below, useful_depths_[cycles_.of_vertex[needed]]);
    }
    useful_depths_[cycle] = below + cycles_.members.targets(cycle).size();
  }
}

}  // namespace maybelog::reason
