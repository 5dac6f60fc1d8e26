#include "count/sweep/clusters.hpp"

#include <algorithm>

#include "base/components.hpp"
#include "base/disjoint_sets.hpp"
#include "base/id_map.hpp"

namespace maybelog::count::sweep {
namespace {

/// Enumerating so many takes about a millisecond.
constexpr std::uint64_t most_worlds = 1 << 12;
constexpr std::size_t most_edges = 64;

/// The coins that the literals rest on. The first coin of a choice stands for all of them.
void collect_variables(const Piece& piece, std::span<const Literal> literals, std::vector<CoinId>& found) {
  for (const Literal literal : literals) {
    if (literal.is_coin()) {
      found.push_back(piece.first_of_choice(literal.coin()));
    } else {
      collect_variables(piece, piece.lineage.literals_of(literal.atom()), found);
    }
  }
}

/// Counts through the joint values of a few coins and choices.
class Odometer {
 public:
  Odometer(const Piece& piece, std::span<const CoinId> variables) : piece_(piece) {
    for (const CoinId first : variables) {
      const ChoiceId choice = piece.lineage.choice(first);
      if (choice == ChoiceId::none) {
        digits_.push_back({{first, 1, piece.chance(first).no}});
      } else {
        digits_.push_back({piece.choices[index_of(choice)]});
      }
    }
  }

  bool has_more_worlds_than(std::uint64_t limit) const {
    std::uint64_t worlds = 1;
    return std::ranges::any_of(digits_,
                               [&](const Digit& digit) { return (worlds *= digit.choice.size + 1) > limit; });
  }

  /// False after the last world.
  bool advance() {
    for (Digit& digit : digits_) {
      if (++digit.value <= digit.choice.size) return true;
      digit.value = 0;
    }
    return false;
  }

  Number weight() const {
    Number product = Number::one();
    for (const Digit& digit : digits_) {
      product *= digit.is_rest() ? digit.choice.rest : piece_.chance(digit.coin()).yes;
    }
    return product;
  }

  bool all_hold(std::span<const Literal> literals) const {
    return std::ranges::all_of(literals, [&](Literal literal) {
      return (literal.is_coin() ? holds(literal.coin()) : holds(literal.atom())) != literal.is_negated();
    });
  }

 private:
  struct Digit {
    bool is_rest() const { return value == choice.size; }
    CoinId coin() const { return id_at<CoinId>(index_of(choice.first) + value); }

    Piece::Choice choice;
    std::uint32_t value = 0;
  };

  bool holds(CoinId coin) const {
    return std::ranges::any_of(digits_,
                               [&](const Digit& digit) { return !digit.is_rest() && digit.coin() == coin; });
  }
  bool holds(AtomId atom) const {
    for (const Derivation derivation : piece_.lineage.derivations(atom)) {
      if (all_hold(derivation)) return true;
    }
    return false;
  }

  const Piece& piece_;
  std::vector<Digit> digits_;
};

void add_outcome(std::vector<Network::Outcome>& outcomes, std::uint64_t open_edges, Number weight) {
  if (weight.is_zero()) return;
  const auto same = std::ranges::find(outcomes, open_edges, &Network::Outcome::open_edges);
  if (same == outcomes.end()) {
    outcomes.push_back({open_edges, weight});
  } else {
    same->weight += weight;
  }
}

std::optional<Network::Cluster> enumerate(const Piece& piece, std::span<const ConditionalEdge> edges,
                                          std::span<const std::uint32_t> members, Work& work) {
  if (members.size() > most_edges) return std::nullopt;
  Network::Cluster cluster;
  std::vector<CoinId> variables;
  for (const std::uint32_t member : members) {
    cluster.edges.push_back(edges[member].edge);
    collect_variables(piece, edges[member].condition, variables);
  }
  const std::size_t occurrences = variables.size();
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());

  Odometer world(piece, variables);
  if (world.has_more_worlds_than(most_worlds)) return std::nullopt;
  do {
    work.spend(occurrences + cluster.outcomes.size() / 8 + 1);
    std::uint64_t open_edges = 0;
    for (std::size_t index = 0; index < members.size(); ++index) {
      if (world.all_hold(edges[members[index]].condition)) open_edges |= std::uint64_t{1} << index;
    }
    add_outcome(cluster.outcomes, open_edges, world.weight());
  } while (world.advance());
  return cluster;
}

/// Edges whose conditions share a coin or a choice, directly or through others, are in one group.
Graph group_edges(const Piece& piece, std::span<const ConditionalEdge> edges) {
  DisjointSets groups;
  groups.reset(edges.size());
  IdMap first_user;
  std::vector<CoinId> variables;
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
    variables.clear();
    collect_variables(piece, edges[edge].condition, variables);
    for (const CoinId variable : variables) {
      std::uint32_t& user = first_user[index_of(variable)];
      if (user == IdMap::none) user = edge;
      groups.join(user, edge);
    }
  }
  std::vector<std::pair<std::uint32_t, std::uint32_t>> members;
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) members.emplace_back(groups.first(edge), edge);
  return {edges.size(), members};
}

}  // namespace

std::optional<std::vector<Network::Cluster>> form_clusters(const Piece& piece,
                                                           std::span<const ConditionalEdge> edges,
                                                           Work& work) {
  const Graph groups = group_edges(piece, edges);
  std::vector<Network::Cluster> clusters;
  for (std::uint32_t group = 0; group < groups.size(); ++group) {
    if (groups.targets(group).empty()) continue;
    std::optional<Network::Cluster> cluster = enumerate(piece, edges, groups.targets(group), work);
    if (!cluster) return std::nullopt;
    clusters.push_back(std::move(*cluster));
  }
  return clusters;
}

}  // namespace maybelog::count::sweep
