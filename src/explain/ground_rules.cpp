#include "explain/ground_rules.hpp"

#include <algorithm>
#include <set>

#include "lineage/structure.hpp"

namespace maybelog::explain {

void list_premises(const reason::Model& model, const Instance& instance, std::vector<Premise>& premises) {
  premises.clear();
  if (instance.rule == Instance::no_rule) return premises.push_back({instance.literals[0], nullptr});
  const Rule& rule = model.rules.rules[instance.rule];
  for (const std::uint32_t position : model.instances[instance.rule].recorded)
    premises.push_back({instance.literals[premises.size()], &rule.body[position]});
  // The rule that applies negated heads is written nowhere, and its goals share one place.
  if (rule.clause != nullptr)
    std::ranges::sort(premises, {}, [](const Premise& premise) { return premise.goal->location.offset; });
  if (rule.toss) premises.push_back({instance.literals.back(), nullptr});
}

GroundRules::GroundRules(const reason::Model& model, const reason::Numbering& numbering,
                         const Lineage& lineage, Budget& budget)
    : model_(model), lineage_(lineage) {
  budget.check_room((lineage.literals.size() + 2 * lineage.atom_count()) * sizeof(std::uint32_t));
  find_rules(numbering, budget);
  find_certain_atoms(budget);
}

// An atom's derivations stand in the order of their rules, and then of their instances.
void GroundRules::find_rules(const reason::Numbering& numbering, Budget& budget) {
  rules_.assign(lineage_.literals.size(), Instance::no_rule);
  std::vector<std::uint32_t> next(lineage_.starts.begin(), lineage_.starts.end());
  Pacer pacer(budget);
  for (std::uint32_t rule = 0; rule < model_.instances.size(); ++rule) {
    const reason::Instances& instances = model_.instances[rule];
    const std::size_t literals = instances.recorded.size() + (model_.rules.rules[rule].toss ? 1 : 0);
    for (std::size_t i = 0, size = instances.size(); i < size; ++i) {
      pacer.step();
      const AtomId head = numbering.atom({model_.rules.rules[rule].head.predicate, instances[i][0]});
      rules_[next[index_of(head)]] = rule;
      next[index_of(head)] += std::max<std::size_t>(literals, 1);
    }
  }
}

void GroundRules::find_certain_atoms(Budget& budget) {
  certain_from_.assign(lineage_.atom_count(), uncertain);
  Pacer pacer(budget);
  const DerivationIndex index(lineage_, [&](Derivation body) {
    pacer.step(body.size());
    return std::ranges::all_of(
        body, [&](Literal literal) { return is_positive_atom(literal) || is_certain(literal); });
  });
  chain_breadth_first(index, [&](std::uint32_t derivation, AtomId /*last*/) {
    pacer.step();
    std::uint32_t& first_literal = certain_from_[index_of(index.heads[derivation])];
    if (first_literal != uncertain) return false;
    first_literal = static_cast<std::uint32_t>(index.bodies[derivation].data() - lineage_.literals.data());
    return true;
  });
}

std::vector<Instance> GroundRules::distinct_instances(AtomId atom) const {
  std::vector<Instance> instances;
  std::set<std::pair<const Clause*, std::vector<Literal>>> known;
  for (const Derivation derivation : lineage_.derivations(atom)) {
    const Instance found = instance(derivation);
    std::vector<Literal> literals(derivation.begin(), derivation.end());
    std::ranges::sort(literals);
    const Clause* clause = found.rule == Instance::no_rule ? nullptr : model_.rules.rules[found.rule].clause;
    if (known.emplace(clause, std::move(literals)).second) instances.push_back(found);
  }
  return instances;
}

bool GroundRules::is_certain(Literal literal) const {
  if (literal.is_coin()) return lineage_.probability(literal.coin()) == (literal.is_negated() ? 0 : 1);
  if (literal.is_negated()) return lineage_.literals_of(literal.atom()).empty();
  return certain_from_[index_of(literal.atom())] != uncertain;
}

Instance GroundRules::certain_instance(AtomId atom) const {
  const std::span<const Literal> literals = lineage_.literals;
  return instance(*Derivations(literals.subspan(certain_from_[index_of(atom)])));
}

// This ends: a cycle of mere copies could never have been derived.
Literal GroundRules::original(Literal literal) const {
  while (!literal.is_coin()) {
    const std::span<const Literal> literals = lineage_.literals_of(literal.atom());
    const auto is_same = [&](Literal other) { return other == literals[0]; };
    if (literals.empty() || literals[0].is_negated() || !std::ranges::all_of(literals, is_same)) break;
    literal = negated_if(literal.is_negated(), literals[0].positive());
  }
  return literal;
}

}  // namespace maybelog::explain
