#include "count/sweep/plan.hpp"

#include <algorithm>
#include <bit>
#include <cassert>

namespace maybelog::count::sweep {
namespace {

using Columns = State::Columns;
constexpr Columns all_columns = 0xFFFF;

class Planner {
 public:
  explicit Planner(const Network& network) : places_(network.node_count) {
    for (const Network::Cluster& cluster : network.clusters) {
      for (const Network::Edge edge : cluster.edges) {
        ++places_[edge.head].edges_in;
        ++(edge.tail == Network::source ? source_edges_ : places_[edge.tail].edges_out);
      }
    }
    for (std::size_t target = 0; target < network.targets.size(); ++target) {
      places_[network.targets[target].node].targets.push_back(target);
    }
    for (const Network::Node node : network.required) places_[node].is_required = true;
    for (const Network::Node node : network.forbidden) places_[node].is_forbidden = true;
    if (!network.forbidden.empty()) forbidden_ = take(free_columns_);
  }

  std::optional<Transition> plan(const Network::Cluster& cluster) {
    const Columns old_rows = free_rows_;
    const Columns old_columns = free_columns_;
    Transition transition;
    for (const Network::Edge edge : cluster.edges) {
      if (!admit(edge.head, transition) || !admit(edge.tail, transition)) return std::nullopt;
    }
    for (const Network::Outcome& outcome : cluster.outcomes) {
      transition.outcomes.push_back({open_edges(cluster, outcome), outcome.weight});
    }
    for (const Network::Edge edge : cluster.edges) {
      --places_[edge.head].edges_in;
      --(edge.tail == Network::source ? source_edges_ : places_[edge.tail].edges_out);
      release(edge.head, transition);
      release(edge.tail, transition);
    }
    for (unsigned row = 0; row < State::size; ++row) {
      if ((free_rows_ >> row & 1) == 0) transition.kept.set_row(row, ~free_columns_);
    }
    transition.keeps_states = transition.arrivals == State() && free_rows_ == old_rows &&
                              free_columns_ == old_columns &&
                              std::ranges::count(cluster.outcomes, 0, &Network::Outcome::open_edges) > 0;
    transition.required = required_;
    transition.forbidden = forbidden_;
    transition.source_is_done = source_edges_ == 0;
    return transition;
  }

 private:
  struct Place {
    std::uint32_t edges_in = 0;  ///< Still to come
    std::uint32_t edges_out = 0;
    bool is_met = false;
    bool is_required = false;
    bool is_forbidden = false;
    Columns row = 0;  ///< One bit, while the node has a row
    Columns column = 0;
    std::vector<std::size_t> targets;
  };

  /// The lowest free bit, or 0.
  static Columns take(Columns& free) {
    const Columns lowest = free & -free;
    free ^= lowest;
    return lowest;
  }

  /// Gives a node its row and column when it is first met. False if none is free.
  bool admit(Network::Node node, Transition& transition) {
    if (node == Network::source || places_[node].is_met) return true;
    Place& place = places_[node];
    place.is_met = true;
    place.row = take(free_rows_);
    place.column = take(free_columns_);
    if (place.row == 0 || place.column == 0) return false;
    transition.arrivals.set_row(std::countr_zero(place.row),
                                place.column | (place.is_forbidden ? forbidden_ : 0));
    if (place.is_required) required_ |= place.column;
    return true;
  }

  void release(Network::Node node, Transition& transition) {
    if (node == Network::source) return;
    Place& place = places_[node];
    if (place.edges_in == 0) free_rows_ |= std::exchange(place.row, 0);
    if (place.edges_out == 0 && place.column != 0) {
      for (const std::size_t target : place.targets) transition.departures.push_back({target, place.column});
      if (!place.is_required) free_columns_ |= place.column;
      place.column = 0;
    }
  }

  std::vector<Transition::Edge> open_edges(const Network::Cluster& cluster,
                                           const Network::Outcome& outcome) const {
    std::vector<Transition::Edge> edges;
    for (std::uint64_t bits = outcome.open_edges; bits != 0; bits &= bits - 1) {
      const Network::Edge edge = cluster.edges[std::countr_zero(bits)];
      assert(places_[edge.head].row != 0 && (edge.tail == Network::source || places_[edge.tail].column != 0));
      const unsigned head_row = std::countr_zero(places_[edge.head].row);
      edges.push_back(edge.tail == Network::source
                          ? Transition::Edge{0, all_columns, head_row}
                          : Transition::Edge{places_[edge.tail].column, 0, head_row});
    }
    return edges;
  }

  std::vector<Place> places_;  ///< By node
  std::uint32_t source_edges_ = 0;
  Columns free_rows_ = all_columns ^ 1U << State::source_row;
  Columns free_columns_ = all_columns ^ State::target;
  Columns required_ = 0;
  Columns forbidden_ = 0;
};

}  // namespace

std::optional<std::vector<Transition>> plan_transitions(const Network& network,
                                                        std::span<const std::uint32_t> order) {
  Planner planner(network);
  std::vector<Transition> transitions;
  for (const std::uint32_t cluster : order) {
    std::optional<Transition> transition = planner.plan(network.clusters[cluster]);
    if (!transition) return std::nullopt;
    transitions.push_back(std::move(*transition));
  }
  return transitions;
}

}  // namespace maybelog::count::sweep
