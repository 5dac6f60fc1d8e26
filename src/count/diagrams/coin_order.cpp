#include "count/diagrams/coin_order.hpp"

#include <algorithm>
#include <random>

#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// Inputs of more different heights than this are taken for the steps of a chain.
constexpr std::size_t most_heights_in_a_step = 8;

std::vector<Literal> coins_depth_first(const Piece& piece) {
  std::vector<Literal> outputs = conjuncts_of(piece.lineage, piece.given);
  outputs.insert(outputs.end(), piece.roots.begin(), piece.roots.end());
  std::vector<Literal> coins = depth_first_order(piece.lineage, outputs);
  std::erase_if(coins, std::not_fn(&Literal::is_coin));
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

// The steps of a chain are taken from the lowest up. Within a step the tallest input comes first, so that the
// short ones end up next to their user.
std::vector<Literal> depth_first_order(const Lineage& lineage, std::span<const Literal> outputs,
                                       unsigned variant) {
  std::vector<std::uint32_t> heights = find_heights(lineage);
  if (variant != 0) {
    std::minstd_rand random(variant);
    const std::uint32_t spread = 2U << variant % 4;
    for (std::uint32_t& height : heights) height += random() % spread;
  }
  const auto height = [&](Literal literal) {
    return literal.is_coin() ? 0 : heights[index_of(literal.atom())];
  };

  // A stack, on which a marked literal stands for the end of its walk.
  std::vector<Literal> pending;
  const auto push = [&](std::span<const Literal> inputs, bool is_chain) {
    const auto start = static_cast<std::ptrdiff_t>(pending.size());
    for (auto input = inputs.rbegin(); input != inputs.rend(); ++input) pending.push_back(input->positive());
    const std::span<Literal> added(pending.begin() + start, pending.end());
    if (!std::ranges::is_sorted(added, {}, height)) std::ranges::stable_sort(added, {}, height);
    std::size_t distinct = 1;
    for (std::size_t index = 1; index < added.size(); ++index)
      distinct += height(added[index]) != height(added[index - 1]);
    if (is_chain || distinct > most_heights_in_a_step)
      std::ranges::stable_sort(added, std::greater(), height);
  };
  std::vector<Literal> order;
  std::vector<bool> met(node_limit(lineage));
  for (push(outputs, true); !pending.empty();) {
    const Literal literal = pending.back();
    pending.pop_back();
    if (literal.is_last()) {
      order.push_back(literal.positive());
    } else if (!met[node_of(literal)]) {
      met[node_of(literal)] = true;
      pending.push_back(literal.marked_last(true));
      if (!literal.is_coin()) push(lineage.literals_of(literal.atom()), false);
    }
  }
  return order;
}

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
