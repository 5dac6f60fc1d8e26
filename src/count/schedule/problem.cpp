#include "count/schedule/problem.hpp"

#include <algorithm>

#include "base/id_map.hpp"
#include "lineage/simplify/simplify.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {

Problem::Problem(Piece piece, std::size_t observation_count, bool is_simplified)
    : is_simplified_(is_simplified),
      piece_(std::move(piece)),
      observations_(piece_.roots.end() - static_cast<std::ptrdiff_t>(observation_count), piece_.roots.end()),
      regions_(piece_, observations_) {
  piece_.roots.resize(piece_.roots.size() - observation_count);
  std::vector<std::vector<Literal>> members(regions_.size());
  for (std::size_t index = 0; index < observation_count; ++index) {
    members[part_of(index)].push_back(observations_[index]);
  }
  for (const std::vector<Literal>& part : members) {
    if (part.size() > 1) piece_.lineage.add_derivation(part);
    parts_.push_back(part.size() > 1 ? Literal(piece_.lineage.end_atom()) : part[0]);
  }
}

std::optional<Problem::Extent> Problem::extent(std::span<const Literal> answers,
                                               std::size_t size_limit) const {
  Extent extent;
  IdMap met(node_limit(piece_.lineage));
  IdMap met_parts(parts_.size());
  std::vector<Literal> pending(answers.begin(), answers.end());
  while (!pending.empty()) {
    const Literal literal = pending.back();
    pending.pop_back();
    std::span<const Literal> inputs;
    if (const std::uint32_t part = regions_.reaching(literal); part != Regions::none) {
      if (std::exchange(met_parts[part], 0) != IdMap::none) continue;
      extent.parts.push_back(part);
      extent.size += regions_.literal_count(part);
    } else if (!literal.is_coin() && std::exchange(met[node_of(literal)], 0) == IdMap::none) {
      inputs = piece_.lineage.literals_of(literal.atom());
      extent.size += inputs.size();
    }
    if (extent.size > size_limit) return std::nullopt;
    pending.insert(pending.end(), inputs.begin(), inputs.end());
  }
  return extent;
}

Piece Problem::cut(std::span<const Literal> answers, const Extent& extent, Budget& budget) const {
  std::vector<Literal> evidence;
  for (const std::uint32_t part : extent.parts) evidence.push_back(parts_[part]);
  if (!is_simplified_) return slice(piece_, answers, evidence, AtomOrder::source);
  Piece piece = slice(piece_, answers, evidence);
  if (answers.size() == piece_.roots.size() && parts_.empty()) return piece;
  // The probability of an observed plain coin cancels out, unless it is 0, or a circuit may make it so.
  for (const Literal observed : conjuncts_of(piece.lineage, piece.given)) {
    if (!observed.is_coin() || piece.lineage.choice(observed.coin()) != ChoiceId::none) continue;
    const Number weight = piece.chance(observed).yes;
    if (weight.is_zero() || weight.is_recorded()) continue;
    piece.chances[index_of(observed.coin())] = observed.is_negated() ? Chance::never() : Chance::always();
  }
  return simplify(std::move(piece), budget);
}

}  // namespace maybelog::count
