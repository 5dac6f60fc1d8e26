#include "count/sweep/roles.hpp"

#include <algorithm>
#include <tuple>

#include "base/components.hpp"
#include "base/disjoint_sets.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::sweep {

Roles::Roles(const Lineage& lineage) : lineage_(lineage), roles_(lineage.atom_count()) {
  const Components components = strong_components(atom_graph(lineage));
  for (std::uint32_t component = 0; component < components.size(); ++component) {
    const std::span<const std::uint32_t> atoms = components.members.targets(component);
    Role role{.component = component, .is_recursive = atoms.size() > 1};
    for (const std::uint32_t atom : atoms) roles_[atom] = role;
    for (const std::uint32_t atom : atoms) {
      for (const Derivation derivation : lineage.derivations(AtomId{atom})) inherit(role, derivation);
    }
    for (const std::uint32_t atom : atoms) roles_[atom] = role;
  }
}

void Roles::inherit(Role& role, Derivation derivation) const {
  int on_the_cycle = 0;
  int recursive = 0;
  for (const Literal literal : derivation) {
    if (literal.is_coin()) continue;
    const Role& input = of(literal.atom());
    on_the_cycle += input.component == role.component ? 1 : 0;
    recursive += input.is_recursive ? 1 : 0;
    role.height = std::max(role.height, input.height + 1);
    role.is_recursive |= input.is_recursive;
    role.is_non_linear |= input.is_non_linear || on_the_cycle > 1;
    role.is_compound |= input.is_compound || recursive > 1;
  }
}

const Literal* Roles::tail_of(AtomId head, Derivation derivation) const {
  const auto depth = [&](AtomId atom) {
    return std::tuple(share_a_cycle(head, atom), of(atom).is_recursive, of(atom).height);
  };
  const Literal* tail = nullptr;
  for (const Literal& literal : derivation) {
    if (!is_positive_atom(literal)) continue;
    if (tail == nullptr || depth(literal.atom()) > depth(tail->atom())) tail = &literal;
  }
  return tail;
}

std::vector<std::vector<std::uint32_t>> Roles::group_roots(const Attempt& attempt) const {
  if (of(attempt.piece.given).is_non_linear) return {};

  // Paths from different sources share their coins and the small atoms made of those, but are kept apart:
  // together they would be as wide as all their networks.
  DisjointSets networks;
  networks.reset(lineage_.atom_count());
  for (std::uint32_t atom = 0; atom < lineage_.atom_count(); ++atom) {
    const AtomId head{atom};
    if (of(head).is_non_linear) continue;
    for (const Derivation derivation : lineage_.derivations(head)) {
      const Literal* tail = tail_of(head, derivation);
      if (tail == nullptr || of(*tail).is_recursive != of(head).is_recursive) continue;
      networks.join(atom, index_of(tail->atom()));
    }
  }
  std::vector<Graph::Edge> members;
  for (std::uint32_t root = 0; root < attempt.piece.roots.size(); ++root) {
    const Literal literal = attempt.piece.roots[root];
    if (!attempt.is_open(root) || of(literal).is_non_linear) continue;
    members.emplace_back(networks.first(literal.is_coin() ? 0 : index_of(literal.atom())), root);
  }
  const Graph roots_of(lineage_.atom_count(), members);

  // Many compound roots may tie a narrow network into a wide one, so each is also tried alone.
  std::vector<std::vector<std::uint32_t>> groups;
  for (std::uint32_t network = 0; network < roots_of.size(); ++network) {
    const std::span<const std::uint32_t> roots = roots_of.targets(network);
    if (!roots.empty()) groups.emplace_back(roots.begin(), roots.end());
    if (roots.size() < 2) continue;
    std::vector<std::uint32_t> simple;
    for (const std::uint32_t root : roots) {
      if (of(attempt.piece.roots[root]).is_compound) {
        groups.push_back({root});
      } else {
        simple.push_back(root);
      }
    }
    if (!simple.empty() && simple.size() < roots.size()) groups.push_back(std::move(simple));
  }
  return groups;
}

}  // namespace maybelog::count::sweep
