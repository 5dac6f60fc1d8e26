#include "lineage/regions.hpp"

#include "base/disjoint_sets.hpp"
#include "lineage/structure.hpp"

namespace maybelog {

Regions::Regions(const Piece& piece, std::span<const Literal> literals)
    : piece_(piece), first_reacher_(literals.empty() ? 0 : node_limit(piece.lineage), none) {
  DisjointSets sets;
  sets.reset(literals.size());
  std::vector<std::size_t> reached(literals.size());
  std::vector<Literal> pending;
  for (std::uint32_t position = 0; position < literals.size(); ++position) {
    if (!is_constant(literals[position])) pending.push_back(literals[position]);
    while (!pending.empty()) {
      const Literal literal = pending.back();
      pending.pop_back();
      if (std::uint32_t& reacher = first_reacher_[key(literal)]; reacher != none) {
        sets.join(reacher, position);
      } else {
        reacher = position;
        if (literal.is_coin()) continue;
        const std::span<const Literal> inputs = piece.lineage.literals_of(literal.atom());
        pending.insert(pending.end(), inputs.begin(), inputs.end());
        reached[position] += inputs.size();
      }
    }
  }
  for (std::uint32_t position = 0; position < literals.size(); ++position) {
    const std::uint32_t first = sets.first(position);
    if (first == position) sizes_.push_back(0);
    of_position_.push_back(first == position ? static_cast<std::uint32_t>(size() - 1) : of_position_[first]);
    sizes_[of_position_.back()] += reached[position];
  }
}

std::uint32_t Regions::reaching(Literal literal) const {
  const std::uint32_t node = key(literal);
  return node < first_reacher_.size() && first_reacher_[node] != none ? of_position_[first_reacher_[node]]
                                                                      : none;
}

/// The coins of a choice count as one.
std::uint32_t Regions::key(Literal literal) const {
  return node_of(literal.is_coin() ? Literal(piece_.first_of_choice(literal.coin())) : literal);
}

}  // namespace maybelog
