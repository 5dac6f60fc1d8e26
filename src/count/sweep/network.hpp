// Lineage seen as a network. Where each derivation is one atom and a small condition, the derivation is an
// edge from that atom to its head, and an atom holds if open edges lead to it from the source.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "count/method.hpp"

namespace maybelog::count::sweep {

struct Network {
  using Node = std::uint32_t;
  /// Always holds. It is the tail of derivations that are a condition alone.
  static constexpr Node source = std::numeric_limits<Node>::max();

  struct Edge {
    Node tail;
    Node head;
  };
  struct Outcome {
    std::uint64_t open_edges;  ///< A bit for each edge of the cluster
    Number weight;
  };
  /// Edges whose conditions share coins, such as the two directions of a link. Clusters are independent.
  struct Cluster {
    std::vector<Edge> edges;
    std::vector<Outcome> outcomes;
  };
  /// The root holds, or if it is negated fails, when the node holds and so does an independent condition.
  struct Target {
    /// The root's chances along with the evidence, from those of the node.
    Chance from_node(const Chance& of_node) const {
      const Chance joint = both(of_node, condition);
      return negated ? !joint : joint;
    }

    std::size_t root;
    Node node;
    bool negated;
    Chance condition = Chance::always();
  };

  bool has_evidence() const { return !required.empty() || !forbidden.empty(); }

  Node node_count = 0;  ///< Every node is the head of some edge.
  std::vector<Cluster> clusters;
  std::vector<Target> targets;
  std::vector<Node> required;   ///< The evidence says that these hold,
  std::vector<Node> forbidden;  ///< and that these do not.
};

/// A root that needs several nodes to hold or to fail. Each is the one target of a stage, whose evidence
/// includes those before it.
struct Conjunction {
  std::size_t root;
  bool negated;
  std::vector<Network> stages;
};

struct Networks {
  std::vector<Network> shared;  ///< Roots whose nodes are connected are targets of the same one.
  std::vector<Conjunction> conjunctions;
};

/// The networks of the open roots. A root whose lineage is no network is left out.
Networks find_networks(Attempt& attempt);

}  // namespace maybelog::count::sweep
