#include "count/worlds/tosses.hpp"

#include "base/id_map.hpp"

namespace maybelog::count::worlds {

Tosses::Tosses(const Lineage& lineage) : lineage_(lineage) {
  IdMap of_choice;
  std::vector<Graph::Edge> edges;
  std::uint32_t count = 0;
  for (std::uint32_t coin = 0; coin < lineage.coin_count(); ++coin) {
    const ChoiceId choice = lineage.choice(CoinId{coin});
    std::uint32_t own = IdMap::none;
    std::uint32_t& toss = choice == ChoiceId::none ? own : of_choice[index_of(choice)];
    if (toss == IdMap::none) toss = count++;
    of_coin_.push_back(toss);
    edges.emplace_back(toss, coin);
  }
  coins_ = Graph(count, edges);
  std::vector<Number> weights;
  for (std::uint32_t toss = 0; toss < count; ++toss) {
    weights.clear();
    for (const std::uint32_t coin : coins(toss)) weights.emplace_back(lineage.probabilities[coin]);
    rests_.push_back(rest_of(weights).to_double());
  }
}

std::optional<CoinId> Tosses::pick(std::uint32_t toss, Random* random,
                                   const std::vector<bool>& is_barred) const {
  const auto weight_of = [&](std::uint32_t coin) {
    return is_flagged(is_barred, coin) ? 0 : lineage_.probabilities[coin];
  };
  std::optional<CoinId> picked;
  double bar = rests_[toss];
  if (random == nullptr) {
    for (const std::uint32_t coin : coins(toss)) {
      if (weight_of(coin) <= bar) continue;
      bar = weight_of(coin);
      picked = CoinId{coin};
    }
    return picked;
  }
  double total = bar;
  for (const std::uint32_t coin : coins(toss)) total += weight_of(coin);
  const double drawn = random->fraction() * total;
  for (const std::uint32_t coin : coins(toss)) {
    if (drawn < bar) break;
    bar += weight_of(coin);
    if (weight_of(coin) > 0) picked = CoinId{coin};
  }
  return picked;
}

}  // namespace maybelog::count::worlds
