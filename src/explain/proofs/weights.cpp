#include "explain/proofs/weights.hpp"

#include <algorithm>
#include <map>

#include "base/disjoint_sets.hpp"
#include "count/count.hpp"
#include "lineage/simplify/simplify.hpp"

namespace maybelog::explain {
namespace {

/// What each assumption costs even if it is sure to hold. It outweighs the rounding of a count.
constexpr Cost least_weight = 2;

/// Joins the nodes that depend on a common coin or choice.
DisjointSets join_dependent(const Piece& piece) {
  const Lineage& lineage = piece.lineage;
  DisjointSets sets;
  sets.reset(node_limit(lineage));
  for (std::uint32_t coin = 0; coin < lineage.coin_count(); ++coin)
    sets.join(node_of(Literal(CoinId{coin})), node_of(Literal(piece.first_of_choice(CoinId{coin}))));
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    for (const Literal literal : lineage.literals_of(AtomId{atom}))
      sets.join(node_of(Literal(AtomId{atom})), node_of(literal));
  }
  return sets;
}

/// For each of the first `count` roots: whether it is one outcome of a coin or a choice, and the first root
/// that is this outcome. Any two such are independent or exclude each other.
std::vector<bool> find_plain_coins(const Piece& piece, std::size_t count) {
  std::vector<bool> is_taken(2 * node_limit(piece.lineage));
  std::vector<bool> is_coin(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Literal root = piece.roots[i];
    if (!root.is_coin() || (root.is_negated() && piece.lineage.choice(root.coin()) != ChoiceId::none))
      continue;
    is_coin[i] = !is_taken[root.code()];
    is_taken[root.code()] = true;
  }
  return is_coin;
}

}  // namespace

std::vector<double> count_exactly(const Lineage& lineage, std::span<const Literal> literals,
                                  std::span<const Literal> evidence, Context& context) {
  if (literals.empty()) return {};
  const count::Result result =
      count::count({lineage, literals, evidence}, {}, context.budget, context.workers);
  if (result.stopped != Stop::none) throw Stopped(result.stopped);
  std::vector<double> values;
  for (const Probability& probability : result.probabilities) values.push_back(probability.value);
  return values;
}

Weights::Weights(const Lineage& lineage, std::span<const Literal> assumptions,
                 std::span<const Literal> evidence, Context& context)
    : context_(context), entries_(assumptions.size()) {
  std::vector<Literal> roots(assumptions.begin(), assumptions.end());
  roots.insert(roots.end(), evidence.begin(), evidence.end());
  piece_ = slice(
      lineage, roots, [&](CoinId coin) { return Number(lineage.probability(coin)); }, context.budget);
  if (piece_.lineage.atom_count() > 1) piece_ = simplify(std::move(piece_), context.budget);

  DisjointSets sets = join_dependent(piece_);
  std::map<std::uint32_t, Cluster> clusters;
  for (std::uint32_t i = 0; i < roots.size(); ++i) {
    const Literal root = piece_.roots[i];
    const std::uint32_t own_group = node_limit(piece_.lineage) + i;
    Cluster& cluster = clusters[is_constant(root) ? own_group : sets.first(node_of(root))];
    if (i >= entries_.size()) {
      cluster.evidence.push_back(root);
      continue;
    }
    cluster.members.push_back(i);
    entries_[i].exclusive_group = own_group;
    if (root.is_coin()) entries_[i].probability = piece_.chance(root).yes.to_double();
  }

  const std::vector<bool> is_coin = find_plain_coins(piece_, entries_.size());
  std::vector<std::uint32_t> singles;
  std::vector<Literal> single_roots;
  for (const auto& [group, cluster] : clusters) {
    if (cluster.members.empty()) continue;
    evidence_.insert(evidence_.end(), cluster.evidence.begin(), cluster.evidence.end());
    if (cluster.evidence.empty() &&
        std::ranges::all_of(cluster.members, [&](auto i) { return is_coin[i]; })) {
      for (const std::uint32_t i : cluster.members) entries_[i].exclusive_group = group;
    } else if (cluster.members.size() == 1) {
      singles.push_back(cluster.members[0]);
      single_roots.push_back(piece_.roots[cluster.members[0]]);
    } else {
      weigh_correlated(cluster, is_coin);
    }
  }
  const std::vector<double> counts = count_exactly(piece_.lineage, single_roots, evidence_, context_);
  for (std::size_t i = 0; i < singles.size(); ++i) entries_[singles[i]].probability = counts[i];
  for (Entry& entry : entries_)
    entry.weight = plus(entry.is_correlated ? entry.weight : cost_of(entry.probability), least_weight);
}

// Where the evidence costs more than all the coins do, their weights would bound nothing.
void Weights::weigh_correlated(const Cluster& cluster, const std::vector<bool>& is_coin) {
  Cost total = 0;
  for (const std::uint32_t i : cluster.members) {
    entries_[i].is_correlated = true;
    if (is_coin[i]) total = plus(total, cost_of(entries_[i].probability));
  }
  Cost slack = 0;
  if (!cluster.evidence.empty()) {
    piece_.lineage.add_derivation(cluster.evidence);
    const Literal observed(piece_.lineage.end_atom());
    slack = cost_of(count_exactly(piece_.lineage, {&observed, 1}, {}, context_)[0]);
  }
  if (total <= slack) return;
  correlated_have_weight_ = true;
  slack_ = plus(slack_, slack);
  for (const std::uint32_t i : cluster.members) {
    if (is_coin[i]) entries_[i].weight = cost_of(entries_[i].probability);
  }
}

Cost Weights::weight(std::span<const CoinId> set) const {
  Cost sum = 0;
  for (const CoinId coin : set) sum = plus(sum, weight(coin));
  return sum;
}

Cost Weights::cost(std::span<const CoinId> set) {
  Cost sum = cost_of(correlated_probability(set));
  for (const CoinId coin : set)
    sum = plus(sum, entries_[index_of(coin)].is_correlated ? least_weight : weight(coin));
  return sum;
}

Cost Weights::least_cost(std::span<const CoinId> set, Cost more) {
  if (!correlated_have_weight_) return plus(cost(set), more);
  return std::max(cost(set), plus(weight(set), more) - slack_);
}

double Weights::probability(std::span<const CoinId> set) {
  double product = correlated_probability(set);
  for (const CoinId coin : set) {
    if (!entries_[index_of(coin)].is_correlated) product *= entries_[index_of(coin)].probability;
  }
  return product;
}

double Weights::probability_of_any(std::span<const Assumptions> sets) {
  if (sets.size() < 2) return sets.empty() ? 0 : probability(sets[0]);
  std::vector<std::vector<Literal>> alternatives;
  for (const Assumptions& set : sets) {
    std::vector<Literal>& literals = alternatives.emplace_back();
    for (const CoinId coin : set) literals.push_back(piece_.roots[index_of(coin)]);
  }
  return count(alternatives);
}

double Weights::correlated_probability(std::span<const CoinId> set) {
  std::vector<Literal> literals;
  for (const CoinId coin : set) {
    if (entries_[index_of(coin)].is_correlated) literals.push_back(piece_.roots[index_of(coin)]);
  }
  return literals.empty() ? 1 : count({&literals, 1});
}

/// The probability that all literals of some alternative hold. The atom that says so is there only meanwhile.
double Weights::count(std::span<const std::vector<Literal>> alternatives) {
  Lineage& lineage = piece_.lineage;
  for (const std::vector<Literal>& literals : alternatives) lineage.add_derivation(literals);
  const Literal any(lineage.end_atom());
  const double probability = count_exactly(lineage, {&any, 1}, evidence_, context_)[0];
  lineage.starts.pop_back();
  lineage.literals.truncate(lineage.starts.back());
  return probability;
}

}  // namespace maybelog::explain
