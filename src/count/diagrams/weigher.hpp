// From diagrams to probabilities.
#pragma once

#include <span>
#include <vector>

#include "count/choice_sums.hpp"
#include "count/diagrams/diagram.hpp"

namespace maybelog::count {

/// Weighs each node once, however many diagrams share it.
class Weigher {
 public:
  using Edge = Diagrams::Edge;
  struct Branch {
    Number probability;
    Edge edge;
  };

  Weigher(const Piece& piece, const Diagrams& diagrams, Budget& budget)
      : piece_(piece), diagrams_(diagrams), pacer_(budget), sums_(piece) {
    forget();
  }

  /// Takes no `Work`: it costs less than building did, and it would be a waste to give up now.
  Chance chance(Edge root);
  /// Where the coin or choice at the top of `edge` leads. The result lasts until the next call of either.
  std::span<const Branch> branches(Edge edge);
  /// As is needed once the nodes have been renumbered.
  void forget();

 private:
  static constexpr std::uint32_t unweighed = ~std::uint32_t{0};

  bool is_weighed(Edge edge) const { return positions_[edge / 2] != unweighed; }
  Chance known_chance(Edge edge) const;
  bool push_branches(Edge edge);
  void weigh(Edge edge);

  const Piece& piece_;
  const Diagrams& diagrams_;
  Pacer pacer_;
  ChoiceSums sums_;
  FlatArray<std::uint32_t> positions_;  ///< By node, in `chances_`
  FlatArray<Chance> chances_;
  std::vector<Edge> pending_;
  std::vector<Branch> branches_;
  std::vector<CoinId> listed_;
};

}  // namespace maybelog::count
