#include "lineage/lineage.hpp"

#include "maybelog/error.hpp"

namespace maybelog {

CoinId Lineage::add_coin(double probability, ChoiceId choice) {
  if (coin_count() >= Literal::max_index) throw Error("the lineage has more than 500 million coins");
  if (choice != ChoiceId::none) {
    choices.resize(coin_count(), ChoiceId::none);
    choices.push_back(choice);
  }
  probabilities.push_back(probability);
  return id_at<CoinId>(coin_count() - 1);
}

void Lineage::add_derivation(std::span<const Literal> derivation) {
  for (const Literal literal : derivation) literals.push_back(literal.marked_last(false));
  if (derivation.empty()) literals.push_back(Literal::always());
  literals.back() = literals.back().marked_last(true);
}

AtomId Lineage::end_atom() {
  if (atom_count() >= Literal::max_index || literals.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw Error("the lineage has more than 500 million atoms or 4 billion literals");
  }
  starts.push_back(static_cast<std::uint32_t>(literals.size()));
  return id_at<AtomId>(atom_count() - 1);
}

}  // namespace maybelog
