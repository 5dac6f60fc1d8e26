// The shape of a small answer: its lineage with the numbers taken out.
//
// Whatever is used only once within the answer's own slice is independent of the rest, and folds to a number.
// What remains, the core, is tiny, and is the same for a great many answers.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "lineage/piece.hpp"

namespace maybelog {
class Tape;
}

namespace maybelog::count {

/// Where shapes are read from.
struct ShapeSource {
  const Lineage& lineage;
  /// By coin, if they are more precise than the lineage's probabilities.
  std::span<const Chance> chances;
  /// If set, says whether the evidence bears on a coin.
  std::function<bool(CoinId)> is_observed;
};

/// Equal shapes have equal keys, if their derivations come in the same order.
using ShapeKey = std::u16string_view;

/// Reads one answer after another, with no allocation.
class ShapeReader {
 public:
  explicit ShapeReader(const ShapeSource& source) : source_(source) {}

  /// False if the answer is too large, or reaches a choice or the evidence.
  bool read(Literal answer);

  /// Of the last answer. It is empty if all has folded, and then the first input is the answer's probability.
  ShapeKey key() const { return {tokens_.data(), token_count_}; }
  /// For each coin of the core, the probabilities that it holds and that it does not.
  std::span<const double> inputs() const { return {inputs_.data(), input_count_}; }

 private:
  /// Beyond these an answer is worth simplifying, and all of the reader still fits the first-level cache.
  static constexpr std::size_t most_literals = 511;
  static constexpr std::size_t most_nodes = most_literals + 2;
  static constexpr unsigned table_bits = 12;

  /// A position in `nodes_`, from 1.
  using Place = std::uint16_t;
  using Odds = std::array<double, 2>;  ///< Yes, then no

  struct Node {
    Odds odds;  ///< Once it has folded
    Literal literal;
    std::uint16_t slot;
    std::uint16_t name;  ///< In the key; 0 until it is first mentioned
    std::uint16_t uses;
    bool has_folded;
  };
  struct Use {
    Place place;
    bool is_negated;
    bool is_last;
  };
  struct Atom {
    Place place;
    std::uint16_t first_use;
  };

  bool walk(Literal answer);
  bool weigh_coins();
  void fold(Node& head, std::span<const Use> uses);
  void write_name(Node& node, bool is_negated);
  void write_coin(const Odds& odds);
  void write_head(Node& head);

  const ShapeSource& source_;
  std::array<Place, std::size_t{1} << table_bits> table_{};
  std::array<Node, most_nodes + 1> nodes_;
  std::array<Use, most_literals> uses_;
  std::array<Atom, most_nodes + 1> atoms_;  ///< In breadth-first order, with one more for the end
  std::array<Place, most_nodes> coins_;
  std::size_t atom_count_ = 0;
  std::size_t coin_count_ = 0;

  std::array<char16_t, 3 * most_literals + 4 * most_nodes> tokens_;
  std::array<double, 2 * (most_literals + most_nodes)> inputs_;
  std::size_t token_count_ = 0;
  std::size_t input_count_ = 0;
  std::uint16_t name_count_ = 0;
};

/// The core that a key describes, with its answer as the one root, and with inputs of `tape` for
/// probabilities.
Piece piece_of(ShapeKey key, Tape& tape);

}  // namespace maybelog::count
