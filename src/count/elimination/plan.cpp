#include "count/elimination/plan.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace maybelog::count::elimination {
namespace {

using Node = Plan::Node;

/// A factor with fewer cells for each entry is read as a dense table.
constexpr double sparse_ratio = 3;

/// Bucket elimination on scopes alone. A table waits in the bucket of its first variable.
class Planner {
 public:
  Planner(const Network& network, std::vector<VariableId> order, Work& work, Storage storage)
      : network_(network),
        work_(work),
        storage_(storage),
        buckets_(order.size() + 1),
        mentions_(order.size()) {
    rank_variables(std::move(order));
    for (const Network::Factor& factor : network.factors) add_factor(factor);
  }

  Plan run() {
    for (Rank rank = 0; rank < buckets_.size(); ++rank) {
      std::vector<std::uint32_t> tables = std::move(buckets_[rank]);
      if (tables.empty()) continue;
      const auto is_closing = [&](std::uint32_t node) {
        return is_factor(node) && network_.is_closing(network_.factors[node]);
      };
      const auto found = std::ranges::find_if(tables, is_closing);
      const std::uint32_t closing = found != tables.end() ? *found : Plan::none;
      std::erase(tables, closing);
      std::uint32_t product = multiply_all(std::move(tables));
      // A maximised variable outlasts the sum in which its last two tables met.
      const bool is_left_over =
          rank < plan_.free_count && std::ranges::binary_search(plan_.nodes[product].scope, rank);
      if (closing != Plan::none || is_factor(product) || is_left_over) product = multiply(product, closing);
      if (rank < plan_.free_count) file(product);
    }
    group_subtrees();
    return std::move(plan_);
  }

 private:
  /// What a product would be.
  struct Estimate {
    Node node;
    double operations;
  };

  bool is_factor(std::uint32_t node) const { return node < network_.factors.size(); }
  const Network::Variable& variable(Rank rank) const { return network_.variables[plan_.variables[rank]]; }

  void rank_variables(std::vector<VariableId> order) {
    plan_.free_count = static_cast<Rank>(order.size());
    plan_.variables = std::move(order);
    plan_.ranks.assign(network_.variables.size(), Plan::none);
    for (Rank rank = 0; rank < plan_.free_count; ++rank) plan_.ranks[plan_.variables[rank]] = rank;
    for (VariableId id = 0; id < plan_.ranks.size(); ++id) {
      if (plan_.ranks[id] != Plan::none) continue;
      assert(!network_.variables[id].is_accumulator);
      plan_.ranks[id] = static_cast<Rank>(plan_.variables.size());
      plan_.variables.push_back(id);
      plan_.slices *= network_.variables[id].size;
    }
  }

  void add_factor(const Network::Factor& factor) {
    Node node{{}, 1};
    const auto add = [&](VariableId id) {
      if (id == no_variable || plan_.ranks[id] >= plan_.free_count) return;
      node.scope.push_back(plan_.ranks[id]);
      node.cells *= network_.variables[id].size;
      ++mentions_[plan_.ranks[id]];
    };
    std::ranges::for_each(factor.parents, add);
    add(factor.child);
    std::ranges::sort(node.scope);
    plan_.nodes.push_back(std::move(node));
    file(static_cast<std::uint32_t>(plan_.nodes.size() - 1));
  }

  void file(std::uint32_t node) {
    const std::vector<Rank>& scope = plan_.nodes[node].scope;
    buckets_[scope.empty() || variable(scope[0]).is_kept ? plan_.free_count : scope[0]].push_back(node);
  }

  /// The share of a table's cells that a product need look at.
  double density(std::uint32_t node) const {
    if (!is_factor(node) || network_.is_closing(network_.factors[node])) return 1;
    const double share = static_cast<double>(network_.factors[node].entries.size()) / plan_.nodes[node].cells;
    return share * sparse_ratio <= 1 ? share : 1;
  }

  /// With `sums`, the variables that no third table has are left out of the result.
  Estimate estimate(const Node& left, const Node& right, bool sums) {
    Estimate result{{{}, 1}, 1};
    work_.spend(5 + (left.scope.size() + right.scope.size()) / 4);
    result.node.scope.reserve(left.scope.size() + right.scope.size());
    const auto is_summed = [&](const Node& node) {
      return !node.scope.empty() && !variable(node.scope[0]).is_maximised;
    };
    result.node.maximises =
        !is_summed(left) && !is_summed(right) && left.scope.size() + right.scope.size() > 0;
    auto next_left = left.scope.begin();
    auto next_right = right.scope.begin();
    while (next_left != left.scope.end() || next_right != right.scope.end()) {
      const Rank in_left = next_left != left.scope.end() ? *next_left : Plan::none;
      const Rank in_right = next_right != right.scope.end() ? *next_right : Plan::none;
      const Rank rank = std::min(in_left, in_right);
      next_left += in_left == rank ? 1 : 0;
      next_right += in_right == rank ? 1 : 0;
      const std::uint32_t holders = in_left == in_right ? 2 : 1;
      const bool is_kept = !sums || variable(rank).is_kept || mentions_[rank] > holders ||
                           variable(rank).is_maximised != result.node.maximises;
      // Each value of an accumulator in one table meets each of its values in the other.
      result.operations *= variable(rank).is_accumulator && is_kept ? 2 * holders : variable(rank).size;
      if (!is_kept) continue;
      result.node.scope.push_back(rank);
      result.node.cells *= variable(rank).size;
    }
    return result;
  }

  /// Small tables are multiplied with each other while that is cheaper than to multiply each into the
  /// largest.
  std::uint32_t multiply_all(std::vector<std::uint32_t> tables) {
    std::ranges::stable_sort(tables, {}, [&](std::uint32_t node) { return plan_.nodes[node].cells; });
    std::uint32_t largest = tables.back();
    tables.pop_back();
    if (tables.empty()) return largest;
    // A sparse factor would lose its sparseness, so it comes last.
    std::uint32_t last = Plan::none;
    if (density(largest) < 1 && tables.size() > 1) {
      last = std::exchange(largest, tables.back());
      tables.pop_back();
    }
    std::uint32_t small = tables[0];
    for (const std::uint32_t next : std::span(tables).subspan(1)) {
      const Estimate joined = estimate(plan_.nodes[small], plan_.nodes[next], false);
      const Estimate grown = estimate(plan_.nodes[largest], plan_.nodes[small], false);
      const double together =
          joined.operations + estimate(plan_.nodes[largest], joined.node, false).operations;
      const double in_turn = grown.operations + estimate(grown.node, plan_.nodes[next], false).operations;
      if (together <= in_turn || storage_ == Storage::sparse) {
        small = multiply(small, next);
      } else {
        largest = multiply(largest, std::exchange(small, next));
      }
    }
    largest = multiply(largest, small);
    return last == Plan::none ? largest : multiply(largest, last);
  }

  std::uint32_t multiply(std::uint32_t left, std::uint32_t right) {
    const Node one{{}, 1};
    const Node& right_node = right == Plan::none ? one : plan_.nodes[right];
    auto [node, operations] = estimate(plan_.nodes[left], right_node, true);
    for (const Rank rank : plan_.nodes[left].scope) --mentions_[rank];
    for (const Rank rank : right_node.scope) --mentions_[rank];
    for (const Rank rank : node.scope) ++mentions_[rank];
    const std::uint32_t sparser = right != Plan::none && density(right) < density(left) ? right : left;
    plan_.nodes[sparser].is_sparse = density(sparser) < 1;
    plan_.operations += operations * density(sparser) + node.cells;
    node.left = left;
    node.right = right;
    plan_.nodes.push_back(std::move(node));
    return static_cast<std::uint32_t>(plan_.nodes.size() - 1);
  }

  /// Puts the products in depth-first order, the heavier side first, so that few tables wait at any time.
  void group_subtrees() {
    const auto first = static_cast<std::uint32_t>(network_.factors.size());
    std::vector<Node>& nodes = plan_.nodes;
    std::vector<std::uint32_t> products(nodes.size());  // In each subtree
    std::vector<double> weights(nodes.size());
    const auto of = [](const auto& values, std::uint32_t node) {
      return node == Plan::none ? 0 : values[node];
    };
    for (std::uint32_t index = first; index < nodes.size(); ++index) {
      products[index] = 1 + products[nodes[index].left] + of(products, nodes[index].right);
      weights[index] = nodes[index].cells + weights[nodes[index].left] + of(weights, nodes[index].right);
    }
    std::vector<std::uint32_t> places(nodes.size(), static_cast<std::uint32_t>(nodes.size() - 1));
    std::vector<Node> placed(nodes.size() - first);
    for (auto index = static_cast<std::uint32_t>(nodes.size()); index-- > first;) {
      Node& node = nodes[index];
      std::uint32_t place = places[index];
      const bool is_left_heavier = weights[node.left] >= of(weights, node.right);
      for (std::uint32_t* child :
           {is_left_heavier ? &node.right : &node.left, is_left_heavier ? &node.left : &node.right}) {
        if (*child == Plan::none || is_factor(*child)) continue;
        places[*child] = place - 1;
        place -= products[*child];
        *child = places[*child];
      }
      placed[places[index] - first] = std::move(node);
    }
    std::ranges::move(placed, nodes.begin() + first);
  }

  const Network& network_;
  Work& work_;
  Storage storage_;
  Plan plan_;
  std::vector<std::vector<std::uint32_t>>
      buckets_;                          ///< By rank, with one more for tables with nothing to sum
  std::vector<std::uint32_t> mentions_;  ///< By rank: how many tables have the variable
};

/// Each segment ends once its tables have `length` cells.
Segments segments_of(const Plan& plan, double length) {
  Segments segments{{}, 0};
  double own = 0;
  double longest = 0;
  double largest_step = 0;
  for (std::uint32_t index = 0; index < plan.nodes.size(); ++index) {
    const Node& node = plan.nodes[index];
    if (node.is_factor()) continue;
    if (segments.starts.empty() || own >= length) {
      segments.starts.push_back(index);
      own = 0;
    }
    double step = node.cells;
    for (const std::uint32_t child : {node.left, node.right}) {
      if (child == Plan::none || plan.nodes[child].is_sparse) continue;
      step += plan.nodes[child].cells * (plan.nodes[child].is_factor() ? 2 : 1);
      if (!plan.nodes[child].is_factor() && child < segments.starts.back())
        segments.cells += plan.nodes[child].cells;
    }
    longest = std::max(longest, own += node.cells);
    largest_step = std::max(largest_step, step);
  }
  segments.starts.push_back(static_cast<std::uint32_t>(plan.nodes.size()));
  segments.cells += longest + largest_step;  // The latter for the derivatives of the pass down
  return segments;
}

}  // namespace

Plan make_plan(const Network& network, std::vector<VariableId> order, Work& work, Storage storage) {
  return Planner(network, std::move(order), work, storage).run();
}

Segments cut_segments(const Plan& plan, double most_cells) {
  Segments best = segments_of(plan, std::numeric_limits<double>::infinity());
  const double total = best.cells;
  for (std::size_t parts = 2; best.cells > most_cells && parts < plan.nodes.size(); parts *= 2) {
    Segments segments = segments_of(plan, total / static_cast<double>(parts));
    if (segments.cells < best.cells) best = std::move(segments);
  }
  return best;
}

VariableId best_to_fix(const Plan& plan, const Network& network) {
  std::vector<double> cells(plan.free_count);
  double total = 0;
  for (const Node& node : plan.nodes) {
    if (node.is_sparse) continue;
    for (const Rank rank : node.scope) cells[rank] += node.cells;
    total += node.cells;
  }
  // Slices are all added up or all compared, and a comparison must come last.
  const bool maximises = std::ranges::any_of(network.variables, &Network::Variable::is_maximised);
  VariableId best = no_variable;
  double best_worth = 0;
  for (Rank rank = 0; rank < plan.free_count; ++rank) {
    const Network::Variable& variable = network.variables[plan.variables[rank]];
    const double size = variable.size;
    // How much of the growth in slices is won back by smaller tables: 1 at best.
    const double worth = std::log(total / (total - cells[rank] + cells[rank] / size)) / std::log(size);
    if (variable.is_accumulator || variable.is_maximised != maximises || !(worth > best_worth)) continue;
    best = plan.variables[rank];
    best_worth = worth;
  }
  return best;
}

}  // namespace maybelog::count::elimination
