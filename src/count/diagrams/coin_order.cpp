#include "count/diagrams/coin_order.hpp"

#include <algorithm>
#include <tuple>

#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// Inputs of more different heights than this are taken for the steps of a chain.
constexpr std::size_t most_heights_in_a_step = 8;

/// Lineage that is deeper than this is taken for a chain. The deepest fault trees have about half as many
/// levels.
constexpr std::uint32_t greatest_circuit_height = 64;

// A depth-first walk, reversed: the coins of a later step lie above those of an earlier one, so that each
// step adds only its own nodes. Steps are walked from the lowest up. Within a step the tallest input comes
// first, so that the short ones end up next to their user.
std::vector<Literal> coins_along_chain(const Piece& piece, std::span<const std::uint32_t> heights) {
  const auto height = [&](Literal literal) {
    return literal.is_coin() ? 0 : heights[index_of(literal.atom())];
  };
  std::vector<Literal> pending;
  const auto push = [&](std::span<const Literal> inputs, bool are_steps) {
    const std::span<Literal> added(pending.insert(pending.end(), inputs.rbegin(), inputs.rend()),
                                   inputs.size());
    if (!std::ranges::is_sorted(added, {}, height)) std::ranges::stable_sort(added, {}, height);
    std::size_t distinct = 1;
    for (std::size_t index = 1; index < added.size(); ++index)
      distinct += height(added[index]) != height(added[index - 1]);
    if (are_steps || distinct > most_heights_in_a_step)
      std::ranges::stable_sort(added, std::greater(), height);
  };
  std::vector<Literal> outputs = conjuncts_of(piece.lineage, piece.given);
  outputs.insert(outputs.end(), piece.roots.begin(), piece.roots.end());
  std::vector<Literal> coins;
  std::vector<bool> met(node_limit(piece.lineage));
  for (push(outputs, true); !pending.empty();) {
    const Literal literal = pending.back();
    pending.pop_back();
    if (met[node_of(literal)]) continue;
    met[node_of(literal)] = true;
    if (literal.is_coin()) {
      coins.push_back(literal);
    } else {
      push(piece.lineage.literals_of(literal.atom()), false);
    }
  }
  std::ranges::reverse(coins);
  return coins;
}

/// By node: how many leaves it would have as a tree.
std::vector<double> count_leaves(const Lineage& lineage) {
  std::vector<double> leaves(node_limit(lineage), 1);
  for (const AtomId atom : inputs_first(lineage)) {
    for (const Literal literal : lineage.literals_of(atom))
      leaves[node_of(Literal(atom))] += leaves[node_of(literal)];
  }
  return leaves;
}

// Depth first, and of a gate's inputs the most shared first: once that is decided, all its users are simpler.
// Of those that are shared alike the smallest goes first, so that the gate is not left open across a large
// one.
std::vector<Literal> coins_shared_first(const Piece& piece) {
  const std::vector<std::uint32_t> uses = count_uses(piece);
  const std::vector<double> leaves = count_leaves(piece.lineage);
  // A stack of derivations, and of single literals.
  struct Input {
    std::uint32_t uses;
    double leaves;
    Derivation literals;
  };
  std::vector<Input> pending;
  const auto push = [&](Derivation literals) {
    Input input{literals.size() == 1 ? uses[node_of(literals[0])] : 1, 0, literals};
    for (const Literal literal : literals) input.leaves += leaves[node_of(literal)];
    pending.push_back(input);
  };
  for (std::size_t root = piece.roots.size(); root-- > 0;) push({&piece.roots[root], 1});
  push({&piece.given, 1});

  std::vector<Literal> coins;
  std::vector<bool> met(uses.size());
  while (!pending.empty()) {
    const Derivation literals = pending.back().literals;
    pending.pop_back();
    const std::size_t start = pending.size();
    if (literals.size() > 1) {
      for (const Literal& literal : literals) push({&literal, 1});
    } else if (!met[node_of(literals[0])]) {
      met[node_of(literals[0])] = true;
      if (literals[0].is_coin()) {
        coins.push_back(literals[0]);
      } else {
        for (const Derivation body : piece.lineage.derivations(literals[0].atom())) push(body);
      }
    }
    std::ranges::sort(std::span(pending).subspan(start), std::greater(), [](const Input& input) {
      return std::tuple(-std::int64_t{input.uses}, input.leaves, input.literals.data());
    });
  }
  return coins;
}

std::vector<Literal> coins_depth_first(const Piece& piece) {
  const std::vector<std::uint32_t> heights = find_heights(piece.lineage);
  const bool is_chain = std::ranges::max(heights) > greatest_circuit_height;
  return is_chain ? coins_along_chain(piece, heights) : coins_shared_first(piece);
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
