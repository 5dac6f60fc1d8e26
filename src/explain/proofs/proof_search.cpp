#include "explain/proofs/proof_search.hpp"

#include <algorithm>
#include <unordered_map>

#include "explain/proofs/prune.hpp"

namespace maybelog::explain {

ProofSearch::ProofSearch(const Lineage& graph, Weights& weights, Budget& budget)
    : graph_(prune(graph, budget)),
      weights_(weights),
      budget_(budget),
      layers_(graph_),
      ascent_(graph_, layers_, budget),
      bundles_(find_bundles(graph_)),
      costs_(graph.coin_count()) {
  regions_.push({0, {}});
}

std::optional<Assumptions> ProofSearch::next() {
  while (!regions_.empty()) {
    budget_.check();
    if (!found_.empty() && found_.begin()->first <= regions_.top().bound) {
      if (list_best_found()) return listed_.back();
      continue;
    }
    const Waiting waiting = regions_.top();
    regions_.pop();
    explore(waiting);
  }
  return next_found();
}

std::optional<Assumptions> ProofSearch::next_found() {
  while (!found_.empty()) {
    if (list_best_found()) return listed_.back();
  }
  return std::nullopt;
}

/// Returns false, and drops it, if it contains a listed proof.
bool ProofSearch::list_best_found() {
  Assumptions proof = std::move(found_.extract(found_.begin()).value().second);
  if (find_listed_part(proof) != nullptr) return false;
  listed_.push_back(std::move(proof));
  return true;
}

void ProofSearch::explore(const Waiting& waiting) {
  const std::vector<CoinId> included = enter(waiting.region);
  ascent_.run(costs_);
  Cost more = ascent_.duration(ProofSpace::goal);
  if (more == impossible) return;
  Assumptions proof = leaves_of(ascent_.tops());
  if (left_to_pay(proof) > more) {
    if (!part_sums_) part_sums_.emplace(graph_, layers_, budget_);
    more = part_sums_->run(costs_, ascent_);
    if (more == impossible) return;
    Assumptions other = leaves_of(part_sums_->tops());
    if (left_to_pay(other) < left_to_pay(proof)) proof = std::move(other);
  }
  const Cost bound = std::max(waiting.bound, weights_.least_cost(included, more));
  if (bound == impossible) return;

  if (const Assumptions* listed = find_listed_part(proof)) return split(waiting.region, *listed, bound);
  if (const std::optional<Assumptions> pair = find_exclusive_pair(proof))
    return split(waiting.region, *pair, bound);
  split(waiting.region, proof, bound);
  if (const Cost cost = weights_.cost(proof); cost != impossible) found_.emplace(cost, std::move(proof));
}

/// Makes the included coins free, and bars the excluded coins and the other alternatives of the included.
/// Returns those.
std::vector<CoinId> ProofSearch::enter(Region region) {
  std::vector<CoinId> included;
  std::vector<CoinId> excluded;
  for (; region.split != no_split; region = splits_[region.split].parent) {
    const std::vector<CoinId>& coins = splits_[region.split].coins;
    included.insert(included.end(), coins.begin(), coins.begin() + region.position);
    excluded.push_back(coins[region.position]);
  }
  std::vector<bool> is_decided(weights_.group_limit());
  for (const CoinId coin : included) is_decided[weights_.exclusive_group(coin)] = true;
  for (std::uint32_t coin = 0; coin < costs_.size(); ++coin)
    costs_[coin] =
        is_decided[weights_.exclusive_group(CoinId{coin})] ? impossible : weights_.weight(CoinId{coin});
  for (const CoinId coin : included) costs_[index_of(coin)] = 0;
  for (const CoinId coin : excluded) costs_[index_of(coin)] = impossible;
  return included;
}

Assumptions ProofSearch::leaves_of(std::span<const std::uint32_t> tops) const {
  Assumptions leaves;
  std::vector<bool> is_met(node_limit(graph_));
  std::vector<AtomId> pending{ProofSpace::goal};
  while (!pending.empty()) {
    const Derivation body = layers_.index.bodies[tops[index_of(pending.back())]];
    pending.pop_back();
    for (const Literal literal : body) {
      if (is_constant(literal) || is_met[node_of(literal)]) continue;
      is_met[node_of(literal)] = true;
      if (literal.is_coin()) {
        leaves.push_back(literal.coin());
      } else {
        pending.push_back(literal.atom());
      }
    }
  }
  std::ranges::sort(leaves);
  return leaves;
}

Cost ProofSearch::left_to_pay(const Assumptions& proof) const {
  Cost sum = 0;
  for (const CoinId coin : proof) sum = plus(sum, costs_[index_of(coin)]);
  return sum;
}

std::optional<Assumptions> ProofSearch::find_exclusive_pair(const Assumptions& proof) const {
  IdMap taken;
  for (const CoinId coin : proof) {
    const std::uint32_t other = std::exchange(taken[weights_.exclusive_group(coin)], index_of(coin));
    if (other != IdMap::none) return Assumptions{CoinId{other}, coin};
  }
  return std::nullopt;
}

const Assumptions* ProofSearch::find_listed_part(const Assumptions& proof) const {
  const auto found = std::ranges::find_if(
      listed_, [&](const Assumptions& part) { return std::ranges::includes(proof, part); });
  return found == listed_.end() ? nullptr : &*found;
}

/// Queues what is left of the region without the sets that contain all of `proof`. A bundle stands or falls
/// as one. The dearest go first, which raises the bounds of the later regions soonest.
void ProofSearch::split(Region region, const Assumptions& proof, Cost bound) {
  std::vector<CoinId> coins;
  std::unordered_map<std::uint32_t, Cost> bundle_costs;
  const auto bundle_of = [&](CoinId coin) { return bundles_[index_of(coin)]; };
  for (const CoinId coin : proof) {
    if (costs_[index_of(coin)] == 0) continue;
    coins.push_back(coin);
    bundle_costs[bundle_of(coin)] = plus(bundle_costs[bundle_of(coin)], costs_[index_of(coin)]);
  }
  std::ranges::sort(coins, {}, [&](CoinId coin) {
    return std::tuple(-bundle_costs[bundle_of(coin)], bundle_of(coin), coin);
  });
  for (std::uint32_t position = 0; position < coins.size(); ++position) {
    if (position == 0 || bundle_of(coins[position]) != bundle_of(coins[position - 1]))
      regions_.push({bound, {static_cast<std::uint32_t>(splits_.size()), position}});
  }
  splits_.push_back({region, std::move(coins)});
}

}  // namespace maybelog::explain
