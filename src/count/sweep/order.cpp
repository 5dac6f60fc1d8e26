// Orders the nodes, greedily and then by local search. A cluster is passed just before the first of its nodes
// leaves the frontier: passing it any earlier would only make more states.
#include "count/sweep/order.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>
#include <tuple>

#include "base/components.hpp"
#include "count/random.hpp"
#include "count/sweep/state.hpp"

namespace maybelog::count::sweep {
namespace {

using Node = Network::Node;
using NodeOrder = std::vector<Node>;

/// Each row or column on the frontier multiplies the states by about this. With two-way links, reachability
/// is symmetric, so there are fewer.
constexpr double two_way_growth = 1.55;
constexpr double one_way_growth = 2;
/// The search may take one part in so many of the sweep's work.
constexpr double search_share = 6;
/// Local search does not bring a frontier wider than this down to what a state can hold.
constexpr int hopeless_frontier = 2 * State::size;
/// Local search accepts an order that is dearer by at most this factor, to get out of shallow minima.
constexpr double tolerance = 1.15;

double growth_of(const Network& network) {
  const auto two_way = std::ranges::count_if(network.clusters, [](const Network::Cluster& cluster) {
    return cluster.outcomes.size() == 2 && cluster.edges.size() == 2 &&
           cluster.edges[0].head == cluster.edges[1].tail;
  });
  const double share = static_cast<double>(two_way) / static_cast<double>(network.clusters.size());
  return share * two_way_growth + (1 - share) * one_way_growth;
}

/// From each cluster to its nodes.
Graph nodes_of_clusters(const Network& network) {
  Graph graph;
  std::vector<Node> nodes;
  for (const Network::Cluster& cluster : network.clusters) {
    nodes.clear();
    for (const Network::Edge edge : cluster.edges) nodes.insert(nodes.end(), {edge.tail, edge.head});
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    for (const Node node : nodes) {
      if (node != Network::source) graph.add_edge(node);
    }
    graph.end_vertex();
  }
  return graph;
}

Graph neighbours_in(const Graph& clusters, Node node_count) {
  std::vector<std::pair<Node, Node>> pairs;
  for (std::uint32_t cluster = 0; cluster < clusters.size(); ++cluster) {
    for (const Node first : clusters.targets(cluster)) {
      for (const Node second : clusters.targets(cluster)) {
        if (first != second) pairs.emplace_back(first, second);
      }
    }
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return {node_count, pairs};
}

/// Always gives the turn to the node that widens the frontier least.
class GreedyOrder {
 public:
  GreedyOrder(const Graph& neighbours, Random& random) : neighbours_(neighbours), random_(random) {
    for (Node node = 0; node < neighbours.size(); ++node) {
      widening_.push_back(static_cast<int>(neighbours.targets(node).size()));
    }
  }

  /// Empty if the frontier gets hopeless.
  NodeOrder build() && {
    NodeOrder order;
    for (Node start = random_.below(size()); order.size() < size(); start = (start + 1) % size()) {
      offer(start);
      while (!candidates_.empty()) {
        const Node node = std::get<2>(candidates_.top());
        candidates_.pop();
        if (stages_[node] == Stage::done) continue;
        meet(node);
        for (const Node neighbour : neighbours_.targets(node)) meet(neighbour);
        stages_[node] = Stage::done;
        order.push_back(node);
        if (--frontier_ > hopeless_frontier) return {};
      }
    }
    return order;
  }

 private:
  enum class Stage : std::uint8_t { unmet, on_frontier, done };

  Node size() const { return static_cast<Node>(neighbours_.size()); }
  void offer(Node node) { candidates_.emplace(-widening_[node], random_.below(size()), node); }
  void meet(Node node) {
    if (stages_[node] != Stage::unmet) return;
    stages_[node] = Stage::on_frontier;
    ++frontier_;
    --widening_[node];
    offer(node);
    for (const Node neighbour : neighbours_.targets(node)) {
      --widening_[neighbour];
      if (stages_[neighbour] != Stage::done) offer(neighbour);
    }
  }

  const Graph& neighbours_;
  Random& random_;
  std::vector<int> widening_;  ///< By node. It only falls, so a node's newest offer is its best.
  std::vector<Stage> stages_ = std::vector<Stage>(size(), Stage::unmet);
  std::priority_queue<std::tuple<int, std::uint32_t, Node>> candidates_;
  int frontier_ = 0;
};

/// Estimates the work of a sweep, in time linear in the network.
class CostModel {
 public:
  CostModel(const Network& network, const Graph& clusters)
      : network_(network), clusters_(clusters), turns_(network.node_count), lives_(network.node_count) {
    const double growth = growth_of(network);
    double states = 1;
    for (double& entry : states_by_width_) entry = std::exchange(states, states * growth);
  }

  double cost(const NodeOrder& order) {
    trace_lives(order);
    changes_.assign(order.size() + 1, 0);
    for (const Life& life : lives_) {
      changes_[life.first] += 2;
      --changes_[life.last_in + 1];
      --changes_[std::max(life.first, life.last_out) + 1];
    }
    double total = 0;
    int width = 0;
    for (std::size_t turn = 0; turn < order.size(); ++turn) {
      width += changes_[turn];
      total += outcomes_[turn] * states_by_width_[std::min<std::size_t>(width, states_by_width_.size() - 1)];
    }
    return total;
  }

  /// Within a turn, clusters that bring new nodes come last, and otherwise edges into the turn's node first.
  std::vector<std::uint32_t> cluster_order(const NodeOrder& order) {
    trace_lives(order);
    std::vector<std::tuple<std::uint32_t, bool, bool, std::uint32_t>> keys;
    for (std::uint32_t cluster = 0; cluster < clusters_.size(); ++cluster) {
      const std::uint32_t turn = turn_of(cluster);
      const bool widens = std::ranges::any_of(clusters_.targets(cluster), [&](Node node) {
        return node != order[turn] && lives_[node].first == turn;
      });
      keys.emplace_back(turn, widens, network_.clusters[cluster].edges.front().head != order[turn], cluster);
    }
    std::ranges::sort(keys);
    std::vector<std::uint32_t> result(keys.size());
    std::ranges::transform(keys, result.begin(), [](const auto& key) { return std::get<3>(key); });
    return result;
  }

 private:
  /// The turns of a node's first edge, and of its last in each direction.
  struct Life {
    std::uint32_t first = std::numeric_limits<std::uint32_t>::max();
    std::uint32_t last_in = 0;
    std::uint32_t last_out = 0;
  };

  std::uint32_t turn_of(std::uint32_t cluster) const {
    std::uint32_t turn = network_.node_count;
    for (const Node node : clusters_.targets(cluster)) turn = std::min(turn, turns_[node]);
    return turn;
  }

  void trace_lives(const NodeOrder& order) {
    for (std::uint32_t turn = 0; turn < order.size(); ++turn) turns_[order[turn]] = turn;
    std::ranges::fill(lives_, Life{});
    outcomes_.assign(order.size(), 0);
    for (std::uint32_t cluster = 0; cluster < clusters_.size(); ++cluster) {
      const std::uint32_t turn = turn_of(cluster);
      outcomes_[turn] += static_cast<std::uint32_t>(network_.clusters[cluster].outcomes.size());
      for (const Network::Edge edge : network_.clusters[cluster].edges) {
        Life& head = lives_[edge.head];
        head = {std::min(head.first, turn), std::max(head.last_in, turn), head.last_out};
        if (edge.tail == Network::source) continue;
        Life& tail = lives_[edge.tail];
        tail = {std::min(tail.first, turn), tail.last_in, std::max(tail.last_out, turn)};
      }
    }
  }

  const Network& network_;
  const Graph& clusters_;
  std::array<double, 4 * hopeless_frontier> states_by_width_{};
  std::vector<std::uint32_t> turns_;     ///< By node
  std::vector<Life> lives_;              ///< By node
  std::vector<std::uint32_t> outcomes_;  ///< By turn
  std::vector<int> changes_;             ///< By turn, in the number of rows and columns
};

struct Candidate {
  NodeOrder nodes;
  double cost = std::numeric_limits<double>::infinity();
};

/// Moves a node to the place of one of its neighbours.
void move_a_node(NodeOrder& order, const Graph& neighbours, Random& random) {
  const auto from = order.begin() + random.below(order.size());
  const std::span<const Node> near = neighbours.targets(*from);
  const auto to = near.empty() || random.below(2) == 0
                      ? order.begin() + random.below(order.size())
                      : std::ranges::find(order, near[random.below(near.size())]);
  if (from < to) {
    std::rotate(from, from + 1, to + 1);
  } else {
    std::rotate(to, from, from + 1);
  }
}

}  // namespace

Order choose_order(const Network& network, std::uint64_t allowance, Work& work) {
  const Graph clusters = nodes_of_clusters(network);
  const Graph neighbours = neighbours_in(clusters, network.node_count);
  const std::uint64_t estimate_work = (clusters.size() + network.node_count) / 2 + 1;
  CostModel model(network, clusters);
  Random random(0);
  Candidate best;

  const auto allowed = static_cast<double>(allowance);
  const std::uint64_t start = work.spent();
  const auto has_used = [&](double part) {
    return static_cast<double>(work.spent() - start) * search_share > part * std::min(allowed, best.cost);
  };
  const auto cost = [&](const NodeOrder& order) {
    work.spend(estimate_work);
    const double found = model.cost(order);
    if (found < best.cost) best = {order, found};
    return found;
  };

  constexpr int greedy_tries = 4;  // Before a network counts as hopeless
  int tries = 0;
  do {
    work.spend(16 * estimate_work);
    NodeOrder order = GreedyOrder(neighbours, random).build();
    if (!order.empty()) {
      cost(order);
      std::ranges::reverse(order);
      cost(order);
    }
    if (best.nodes.empty() && ++tries == greedy_tries) return {};
  } while (best.nodes.empty() || !has_used(0.3));

  Candidate current = best;
  for (NodeOrder changed; !has_used(1);) {
    changed = current.nodes;
    move_a_node(changed, neighbours, random);
    const double found = cost(changed);
    if (found <= std::max(current.cost, tolerance * best.cost)) current = {changed, found};
  }
  return {model.cluster_order(best.nodes), best.cost};
}

}  // namespace maybelog::count::sweep
