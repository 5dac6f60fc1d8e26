// A decision diagram for each atom, shared by all roots.
//
// The diagrams are canonical, so a cycle has reached its least fixpoint when no edge changes. Their size
// depends on the coins and not on the graph above them: a few coins under millions of derivations cost a
// look-up for each literal.
#include "count/diagrams/diagrams.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>

#include "count/choice_sums.hpp"
#include "count/diagrams/diagram.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

using Edge = Diagrams::Edge;

/// Which coin each level asks for.
struct Levels {
  Levels(const Piece& piece, CoinOrder order)
      : coins(order_coins(piece, order)), of_coin(piece.chances.size()) {
    for (std::uint32_t level = 0; level < coins.size(); ++level) {
      of_coin[index_of(coins[level])] = level;
      const ChoiceId id = piece.lineage.choice(coins[level]);
      const Piece::Choice choice =
          id == ChoiceId::none ? Piece::Choice{coins[level], 1, {}} : piece.choices[index_of(id)];
      choice_ends.push_back(level - (index_of(coins[level]) - index_of(choice.first)) + choice.size);
    }
  }

  std::vector<CoinId> coins;
  std::vector<std::uint32_t> of_coin;
  std::vector<std::uint32_t> choice_ends;
};

/// From atoms to diagrams.
class Builder {
 public:
  Builder(const Lineage& lineage, const Levels& levels, Diagrams& diagrams, Work& work)
      : lineage_(lineage), diagrams_(diagrams), work_(work), edges_(node_limit(lineage), Diagrams::never) {
    for (const CoinId coin : levels.coins) {
      edges_[node_of(Literal(coin))] = diagrams.coin_at(levels.of_coin[index_of(coin)]);
    }
  }

  Edge edge(Literal literal) const { return edges_[node_of(literal)] ^ (literal.is_negated() ? 1 : 0); }

  /// All earlier components must be built.
  void build(const Components& components, std::uint32_t component) {
    const std::span<const std::uint32_t> members = components.members.targets(component);
    if (members.size() == 1) {
      extend(AtomId{members[0]}, [](Derivation) { return true; });
    } else {
      reach_fixpoint(components, component);
    }
  }

 private:
  /// Joins to the atom's diagram those of the derivations that `is_new` picks, and says whether it grew.
  template <typename Filter>
  bool extend(AtomId atom, Filter is_new) {
    Edge& known = edges_[node_of(Literal(atom))];
    work_.spend(1 + lineage_.literals_of(atom).size());
    failures_.assign(1, Diagrams::negation(known));
    for (const Derivation body : lineage_.derivations(atom)) {
      if (!is_new(body)) continue;
      conjuncts_.clear();
      for (const Literal literal : body) conjuncts_.push_back(edge(literal));
      failures_.push_back(Diagrams::negation(conjoin(conjuncts_)));
    }
    const Edge before = std::exchange(known, Diagrams::negation(conjoin(failures_)));
    return known != before;
  }

  /// The deepest first: then each step passes through the top of what is there, not through all of it.
  Edge conjoin(std::vector<Edge>& edges) {
    if (edges.size() > 2) {
      std::ranges::sort(edges, std::greater(),
                        [&](Edge edge) { return std::pair(diagrams_.level(edge), edge); });
    }
    Edge result = Diagrams::always;
    for (const Edge edge : edges) result = diagrams_.conjunction(result, edge);
    return result;
  }

  /// Visits an atom again when an input has grown, and then only the derivations that have such an input.
  void reach_fixpoint(const Components& components, std::uint32_t component) {
    if (!index_) {
      index_.emplace(lineage_);
      clocks_.resize(lineage_.atom_count());
    }
    const std::span<const std::uint32_t> members = components.members.targets(component);
    std::deque<std::uint32_t> waiting(members.begin(), members.end());
    for (; !waiting.empty(); waiting.pop_front()) {
      const std::uint32_t atom = waiting.front();
      const std::uint64_t visited = std::exchange(clocks_[atom].visited, ++time_);
      clocks_[atom].is_waiting = false;
      const auto has_grown = [&](Literal literal) {
        return !literal.is_coin() && clocks_[index_of(literal.atom())].grown > visited;
      };
      const auto is_new = [&](Derivation body) {
        return visited == 0 || std::ranges::any_of(body, has_grown);
      };
      if (!extend(AtomId{atom}, is_new)) continue;
      clocks_[atom].grown = time_;
      work_.spend(index_->users.targets(atom).size());
      for (const std::uint32_t user : index_->users.targets(atom)) {
        const std::uint32_t head = index_of(index_->heads[user]);
        if (components.of_vertex[head] == component && !std::exchange(clocks_[head].is_waiting, true)) {
          waiting.push_back(head);
        }
      }
    }
  }

  struct Clock {
    std::uint64_t visited = 0;
    std::uint64_t grown = 0;
    bool is_waiting = true;
  };

  const Lineage& lineage_;
  Diagrams& diagrams_;
  Work& work_;
  std::vector<Edge> edges_;  ///< By node
  std::vector<Edge> conjuncts_;
  std::vector<Edge> failures_;
  std::optional<DerivationIndex> index_;
  std::vector<Clock> clocks_;  ///< By atom
  std::uint64_t time_ = 0;
};

/// From diagrams to numbers.
class Weigher {
 public:
  struct Branch {
    Number probability;
    Edge edge;
  };

  Weigher(const Piece& piece, const Levels& levels, const Diagrams& diagrams, Work& work)
      : piece_(piece), levels_(levels), diagrams_(diagrams), work_(work), sums_(piece) {
    positions_.push_back(0);
    chances_.push_back(Chance::never());
  }

  /// Where the coin or choice at the top of `edge` leads. The result lasts until the next call.
  std::span<const Branch> branches(Edge edge) {
    branches_.clear();
    listed_.clear();
    for (const std::uint32_t end = levels_.choice_ends[diagrams_.level(edge)]; diagrams_.level(edge) < end;) {
      const Diagrams::Node node = diagrams_.node(edge);
      listed_.push_back(levels_.coins[node.level]);
      branches_.push_back({piece_.chance(listed_.back()).yes, node.high});
      edge = node.low;
    }
    branches_.push_back({sums_.none_of(listed_), edge});
    return branches_;
  }

  Chance chance(Edge root) {
    positions_.resize(diagrams_.size(), unweighed);
    for (pending_.assign(1, root); !pending_.empty();) {
      const Edge edge = pending_.back() & ~Edge{1};
      if (!is_weighed(edge) && push_inputs(edge)) continue;
      pending_.pop_back();
      if (!is_weighed(edge)) weigh(edge);
    }
    return known_chance(root);
  }

 private:
  static constexpr std::uint32_t unweighed = std::numeric_limits<std::uint32_t>::max();

  bool is_weighed(Edge edge) const { return positions_[edge / 2] != unweighed; }
  Chance known_chance(Edge edge) const {
    const Chance& chance = chances_[positions_[edge / 2]];
    return edge % 2 == 0 ? chance : !chance;
  }

  /// Says whether any branch has yet to be weighed.
  bool push_inputs(Edge edge) {
    const std::size_t before = pending_.size();
    for (const std::uint32_t end = levels_.choice_ends[diagrams_.level(edge)]; diagrams_.level(edge) < end;) {
      const Diagrams::Node node = diagrams_.node(edge);
      if (!is_weighed(node.high)) pending_.push_back(node.high);
      edge = node.low;
    }
    if (!is_weighed(edge)) pending_.push_back(edge);
    return pending_.size() > before;
  }

  void weigh(Edge edge) {
    Chance sum;
    for (const Branch& branch : branches(edge)) {
      const Chance below = known_chance(branch.edge);
      sum = {sum.yes + branch.probability * below.yes, sum.no + branch.probability * below.no};
    }
    // Weighing costs less than building did, and it would be a waste to give up now.
    if (chances_.size() % 4096 == 0) work_.budget().check();
    positions_[edge / 2] = static_cast<std::uint32_t>(chances_.size());
    chances_.push_back(sum);
  }

  const Piece& piece_;
  const Levels& levels_;
  const Diagrams& diagrams_;
  Work& work_;
  ChoiceSums sums_;
  FlatArray<std::uint32_t> positions_;  ///< By node, in `chances_`
  FlatArray<Chance> chances_;
  std::vector<Edge> pending_;
  std::vector<Branch> branches_;
  std::vector<CoinId> listed_;
};

/// Goes down the evidence's diagram once, with the probability of arriving at each node. A root is joined to
/// the evidence only from its own top level on, so all the states of a long chain cost as much as one does.
void settle_given(Edge given, std::span<const Edge> roots, const Levels& levels, Diagrams& diagrams,
                  Weigher& weigher, Attempt& attempt) {
  constexpr std::uint64_t arrival_cost = 8;
  std::vector<std::size_t> order(roots.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::less(), [&](std::size_t root) { return diagrams.level(roots[root]); });

  std::map<std::pair<std::uint32_t, Edge>, Number> arrivals{{{diagrams.level(given), given}, Number::one()}};
  const auto is_above = [&](std::uint32_t level, Edge root) {
    return level < levels.coins.size() && levels.choice_ends[level] <= diagrams.level(root);
  };
  for (const std::size_t root : order) {
    while (!arrivals.empty() && is_above(arrivals.begin()->first.first, roots[root])) {
      const auto top = arrivals.extract(arrivals.begin());
      for (const Weigher::Branch& branch : weigher.branches(top.key().second)) {
        attempt.work.spend(arrival_cost);
        if (branch.edge == Diagrams::never) continue;
        arrivals[{diagrams.level(branch.edge), branch.edge}] += top.mapped() * branch.probability;
      }
    }
    Chance joint;
    for (const auto& [place, arrival] : arrivals) {
      attempt.work.spend(arrival_cost);
      joint.yes += arrival * weigher.chance(diagrams.conjunction(place.second, roots[root])).yes;
      joint.no +=
          arrival * weigher.chance(diagrams.conjunction(place.second, Diagrams::negation(roots[root]))).yes;
    }
    attempt.settle(root, joint);
  }
}

}  // namespace

void count_by_diagrams(Attempt& attempt, CoinOrder order) {
  const Piece& piece = attempt.piece;
  attempt.work.spend(2 * piece.size());
  const Levels levels(piece, order);
  Diagrams diagrams(levels.choice_ends, attempt.work);
  Builder builder(piece.lineage, levels, diagrams, attempt.work);
  Weigher weigher(piece, levels, diagrams, attempt.work);

  // Components come in the order of the roots, so an attempt that runs out keeps the roots before that point.
  const Components components = strong_components(atom_graph(piece.lineage));
  std::uint32_t built = 0;
  const auto diagram_of = [&](Literal literal) {
    while (!literal.is_coin() && built <= components.of_vertex[index_of(literal.atom())]) {
      builder.build(components, built++);
    }
    return builder.edge(literal);
  };
  if (piece.given == Literal::always()) {
    for (std::size_t root = 0; root < piece.roots.size(); ++root) {
      attempt.settle(root, weigher.chance(diagram_of(piece.roots[root])));
    }
    return;
  }
  std::vector<Edge> roots(piece.roots.size());
  std::ranges::transform(piece.roots, roots.begin(), diagram_of);
  settle_given(diagram_of(piece.given), roots, levels, diagrams, weigher, attempt);
}

}  // namespace maybelog::count
