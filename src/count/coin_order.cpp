#include "count/coin_order.hpp"

#include <algorithm>

#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// Walks from the roots and the observations, the lowest first: that goes along a chain in its own order.
/// Below each it takes the tallest input first, so that the short ones end up next to their user.
std::vector<Literal> coins_depth_first(const Piece& piece) {
  const Lineage& lineage = piece.lineage;
  const std::vector<std::uint32_t> heights = find_heights(lineage);
  const auto height = [&](Literal literal) {
    return literal.is_coin() ? 0 : heights[index_of(literal.atom())];
  };

  std::vector<Literal> pending = piece.roots;
  pending.push_back(piece.given);
  for (std::size_t next = piece.roots.size(); next < pending.size() && pending.size() < piece.size();
       ++next) {
    if (!is_conjunction(lineage, pending[next])) continue;
    const Derivation observations = lineage.literals_of(pending[next].atom());
    pending.insert(pending.end(), observations.begin(), observations.end());
  }
  std::reverse(pending.begin(), pending.end());
  std::ranges::stable_sort(pending, std::greater(), height);

  std::vector<Literal> coins;
  std::vector<bool> met(node_limit(lineage));
  while (!pending.empty()) {
    const Literal literal = pending.back();
    pending.pop_back();
    if (met[node_of(literal)]) continue;
    met[node_of(literal)] = true;
    if (literal.is_coin()) {
      coins.push_back(literal);
      continue;
    }
    const std::span<const Literal> inputs = lineage.literals_of(literal.atom());
    const auto added = pending.insert(pending.end(), inputs.rbegin(), inputs.rend());
    if (heights[index_of(literal.atom())] > 1)
      std::ranges::stable_sort(added, pending.end(), std::less(), height);
  }
  std::reverse(coins.begin(), coins.end());
  return coins;
}

std::vector<Literal> coins_breadth_first(const Piece& piece) {
  std::vector<Literal> queue;
  std::vector<bool> met(node_limit(piece.lineage));
  const auto meet = [&](Literal literal) {
    if (!met[node_of(literal)]) queue.push_back(literal);
    met[node_of(literal)] = true;
  };
  std::size_t next = 0;
  const auto spread_from = [&](Literal start) {
    for (meet(start); next < queue.size(); ++next) {
      if (!queue[next].is_coin()) std::ranges::for_each(piece.lineage.literals_of(queue[next].atom()), meet);
    }
  };
  std::ranges::for_each(piece.roots, spread_from);
  spread_from(piece.given);
  std::erase_if(queue, [](Literal literal) { return !literal.is_coin(); });
  return queue;
}

}  // namespace

std::vector<CoinId> order_coins(const Piece& piece, CoinOrder order) {
  std::vector<CoinId> coins;
  std::vector<bool> is_placed(piece.choices.size());
  for (const Literal literal :
       order == CoinOrder::depth_first ? coins_depth_first(piece) : coins_breadth_first(piece)) {
    const ChoiceId id = piece.lineage.choice(literal.coin());
    if (id == ChoiceId::none) {
      coins.push_back(literal.coin());
    } else if (!is_placed[index_of(id)]) {
      is_placed[index_of(id)] = true;
      const Piece::Choice& choice = piece.choices[index_of(id)];
      for (std::uint32_t offset = 0; offset < choice.size; ++offset) {
        coins.push_back(id_at<CoinId>(index_of(choice.first) + offset));
      }
    }
  }
  return coins;
}

}  // namespace maybelog::count
