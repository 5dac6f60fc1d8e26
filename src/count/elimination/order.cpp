// Variables that share a table are neighbours. To eliminate one makes all its neighbours so, and the edges
// that this adds are its fill. The greedy choice is the variable of least fill, or of the smallest table.
//
// Each variable keeps sums over its neighbours, from which its fill follows at once. So a hub with a million
// of them costs no more than they do.
#include "count/elimination/order.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include "base/key_numbers.hpp"
#include "count/random.hpp"

namespace maybelog::count::elimination {
namespace {

/// Sizes are added up as logarithms in fixed point, so that taking one away again leaves no error.
constexpr double units_per_bit = 1024;

class Orderer {
 public:
  Orderer(const Network& network, const std::vector<bool>& is_fixed, unsigned variant, Work& work)
      : heuristic_(static_cast<Heuristic>(variant % plain_variants)),
        work_(work),
        vertices_(network.variables.size()),
        edge_numbers_(work.budget(), 2 * network.variables.size()) {
    Random random(variant);
    for (VariableId id = 0; id < vertices_.size(); ++id) {
      Vertex& vertex = vertices_[id];
      const std::uint32_t size = network.variables[id].size;
      vertex.weight = heuristic_ == Heuristic::weighted_fill ? size : 1;
      vertex.bits = std::lround(std::log2(size) * units_per_bit);
      vertex.noise = variant < plain_variants ? 1 : 1 + random.fraction() / 2;
      vertex.is_gone = is_fixed[id];
      vertex.is_kept = network.variables[id].is_kept;
      vertex.is_maximised = network.variables[id].is_maximised;
    }
    std::vector<VariableId> scope;
    for (const Network::Factor& factor : network.factors) {
      scope = factor.parents;
      if (factor.child != no_variable) scope.push_back(factor.child);
      std::erase_if(scope, [&](VariableId id) { return is_fixed[id]; });
      connect_all(scope);
      const std::uint32_t depth = depth_of(factor, network);
      for (const VariableId id : scope) note_depth(vertices_[id], depth);
      if (network.is_closing(factor) && scope.size() == 2) {
        vertices_[scope[0]].reader = scope[1];
        vertices_[scope[1]].is_waiting = true;
      }
    }
    for (VariableId id = 0; id < vertices_.size(); ++id) touch(id);
  }

  std::optional<std::vector<VariableId>> run(double most_cells) {
    std::vector<VariableId> order;
    const double most_bits = std::log2(most_cells) * units_per_bit;
    for (requeue(); !queue_.empty(); requeue()) {
      const Candidate best = queue_.top();
      queue_.pop();
      const Vertex& vertex = vertices_[best.id];
      if (vertex.is_gone || vertex.version != best.version) continue;
      if (static_cast<double>(vertex.neighbour_bits) > most_bits) return std::nullopt;
      eliminate(best.id);
      order.push_back(best.id);
    }
    for (VariableId id = 0; id < vertices_.size(); ++id) {
      if (!vertices_[id].is_gone) order.push_back(id);
    }
    return order;
  }

 private:
  struct Vertex {
    std::vector<VariableId> neighbours;  ///< Some may be gone.
    double weight;
    double noise;
    std::int64_t bits;
    std::int64_t neighbour_bits = 0;
    double neighbour_weight = 0;
    double fill = 0;  ///< Over the pairs of neighbours with no edge: the product of their weights
    std::uint32_t first_depth = ~0U;
    std::uint32_t last_depth = 0;
    VariableId reader = no_variable;  ///< Of an accumulator
    std::uint32_t version = 0;
    bool is_waiting = false;  ///< For its accumulator
    bool is_kept = false;
    bool is_maximised = false;
    bool is_touched = false;
    bool is_gone = false;
  };
  struct Candidate {
    bool operator>(const Candidate& other) const {
      return std::tie(is_maximised, stage, score, tie, id) >
             std::tie(other.is_maximised, other.stage, other.score, other.tie, other.id);
    }

    bool is_maximised;
    std::uint32_t stage;
    double score;
    double tie;
    VariableId id;
    std::uint32_t version;
  };

  /// An input of a wide OR is best added as soon as it is known, unless it was known from the start.
  std::uint32_t depth_of(const Network::Factor& factor, const Network& network) const {
    if (factor.child == no_variable || !network.variables[factor.child].is_accumulator) return factor.depth;
    std::uint32_t known = 0;
    for (const VariableId parent : factor.parents) {
      if (!vertices_[parent].is_gone) known = std::max(known, vertices_[parent].first_depth);
    }
    return known > 0 ? known : factor.depth;
  }

  static void note_depth(Vertex& vertex, std::uint32_t depth) {
    vertex.first_depth = std::min(vertex.first_depth, depth);
    vertex.last_depth = std::max(vertex.last_depth, depth);
  }

  Candidate candidate(VariableId id) const {
    const Vertex& vertex = vertices_[id];
    const double bits = static_cast<double>(vertex.neighbour_bits + vertex.bits);
    Candidate result{vertex.is_maximised, 0,  vertex.fill * vertex.noise,
                     bits * vertex.noise, id, vertex.version};
    if (vertex.fill == 0) {
      // The smallest result comes first. Along a running sum, that keeps each step's table sparse: were the
      // coin summed out before the old sum, it would leave a dense table of both sums.
      result.tie = static_cast<double>(vertex.neighbour_bits);
      return result;
    }
    if (heuristic_ == Heuristic::size) result.score = bits + vertex.noise * 4 * units_per_bit;
    if (heuristic_ == Heuristic::forwards) result.stage = vertex.last_depth;
    if (heuristic_ == Heuristic::backwards) result.stage = ~vertex.first_depth;
    return result;
  }

  void touch(VariableId id) {
    if (!std::exchange(vertices_[id].is_touched, true)) touched_.push_back(id);
  }
  void requeue() {
    work_.spend(2 + 3 * touched_.size());
    for (const VariableId id : touched_) {
      Vertex& vertex = vertices_[id];
      vertex.is_touched = false;
      ++vertex.version;
      if (!vertex.is_gone && !vertex.is_waiting && !vertex.is_kept) queue_.push(candidate(id));
    }
    touched_.clear();
  }

  static std::uint64_t key_of(VariableId one, VariableId other) {
    return std::uint64_t{std::min(one, other)} << 32 | std::max(one, other);
  }
  bool are_neighbours(VariableId one, VariableId other) const {
    const std::uint64_t key = key_of(one, other);
    return edge_numbers_.find(mix_hash(0, key), [&](std::uint32_t edge) { return edges_[edge] == key; }) !=
           KeyNumbers::none;
  }

  const std::vector<VariableId>& neighbours_of(VariableId id) {
    std::erase_if(vertices_[id].neighbours, [&](VariableId other) { return vertices_[other].is_gone; });
    return vertices_[id].neighbours;
  }

  void connect_all(std::span<const VariableId> clique) {
    work_.spend(1 + clique.size() * clique.size() / 4);
    for (std::size_t first = 0; first < clique.size(); ++first) {
      for (const VariableId second : clique.first(first)) connect(clique[first], second);
    }
  }

  void connect(VariableId one, VariableId other) {
    const std::uint64_t key = key_of(one, other);
    if (edge_numbers_.find_or_add(mix_hash(0, key), [&](std::uint32_t edge) { return edges_[edge] == key; }) <
        edges_.size())
      return;
    edges_.push_back(key);
    if (vertices_[one].neighbour_bits > vertices_[other].neighbour_bits) std::swap(one, other);
    Vertex& smaller = vertices_[one];
    Vertex& larger = vertices_[other];
    double common_weight = 0;
    for (const VariableId common : neighbours_of(one)) {
      if (!are_neighbours(common, other)) continue;
      common_weight += vertices_[common].weight;
      vertices_[common].fill -= smaller.weight * larger.weight;
      touch(common);
    }
    work_.spend(3 + smaller.neighbours.size() / 2);
    const auto add_neighbour = [&](Vertex& vertex, const Vertex& added, VariableId id) {
      vertex.fill += added.weight * (vertex.neighbour_weight - common_weight);
      vertex.neighbour_weight += added.weight;
      vertex.neighbour_bits += added.bits;
      vertex.neighbours.push_back(id);
    };
    add_neighbour(smaller, larger, other);
    add_neighbour(larger, smaller, one);
  }

  void eliminate(VariableId id) {
    const std::vector<VariableId> clique = neighbours_of(id);
    Vertex& gone = vertices_[id];
    connect_all(clique);
    gone.is_gone = true;
    for (const VariableId other : clique) {
      Vertex& vertex = vertices_[other];
      const double outside_clique =
          vertex.neighbour_weight - gone.weight - (gone.neighbour_weight - vertex.weight);
      vertex.fill -= gone.weight * outside_clique;
      vertex.neighbour_weight -= gone.weight;
      vertex.neighbour_bits -= gone.bits;
      touch(other);
    }
    if (gone.reader != no_variable) vertices_[gone.reader].is_waiting = false;
  }

  Heuristic heuristic_;
  Work& work_;
  std::vector<Vertex> vertices_;
  KeyNumbers edge_numbers_;
  std::vector<std::uint64_t> edges_;
  std::vector<VariableId> touched_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
};

}  // namespace

std::optional<std::vector<VariableId>> greedy_order(const Network& network, const std::vector<bool>& is_fixed,
                                                    unsigned variant, double most_cells, Work& work) {
  return Orderer(network, is_fixed, variant, work).run(most_cells);
}

}  // namespace maybelog::count::elimination
