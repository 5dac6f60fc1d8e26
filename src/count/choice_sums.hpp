// The probability that a choice takes none of some alternatives, without subtracting theirs from 1.
#pragma once

#include <span>
#include <vector>

#include "lineage/piece.hpp"

namespace maybelog::count {

/// Keeps a tree of partial sums for each choice, so that a run of alternatives costs its logarithm.
class ChoiceSums {
 public:
  explicit ChoiceSums(const Piece& piece) : piece_(piece), trees_(piece.choices.size()) {}

  /// `coins` are of one choice and ascend, or are one plain coin.
  Number none_of(std::span<const CoinId> coins) {
    if (coins.size() == 1) return piece_.chance(coins[0]).no;
    const std::uint32_t id = index_of(piece_.lineage.choice(coins[0]));
    const Piece::Choice& choice = piece_.choices[id];
    Number sum = choice.rest;
    if (coins.size() == choice.size) return sum;
    if (trees_[id].empty()) trees_[id] = make_tree(choice);
    std::size_t start = 0;
    for (const CoinId coin : coins) {
      const std::size_t position = index_of(coin) - index_of(choice.first);
      sum += between(trees_[id], start, position);
      start = position + 1;
    }
    return sum + between(trees_[id], start, choice.size);
  }

 private:
  /// The alternatives are its second half, and element `i` is the sum of `2 * i` and `2 * i + 1`.
  using Tree = std::vector<Number>;

  Tree make_tree(const Piece::Choice& choice) const {
    Tree tree(2 * std::size_t{choice.size});
    for (std::size_t index = tree.size() - 1; index > 0; --index) {
      tree[index] = index >= choice.size ? piece_.chances[index_of(choice.first) + index - choice.size].yes
                                         : tree[2 * index] + tree[2 * index + 1];
    }
    return tree;
  }

  static Number between(const Tree& tree, std::size_t start, std::size_t end) {
    Number sum;
    for (start += tree.size() / 2, end += tree.size() / 2; start < end; start /= 2, end /= 2) {
      if (start % 2 == 1) sum += tree[start++];
      if (end % 2 == 1) sum += tree[--end];
    }
    return sum;
  }

  const Piece& piece_;
  std::vector<Tree> trees_;
};

}  // namespace maybelog::count
