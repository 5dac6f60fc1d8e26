// Where nodes can fail, a node's coin guards all its edges, and would tie the whole network into one cluster.
// But a guard on every edge into a node, or on every edge out of it, can move to one new edge inside the
// node.
#pragma once

#include <vector>

#include "count/sweep/clusters.hpp"

namespace maybelog::count::sweep {

/// Adds nodes and edges. Each old node holds in the same worlds as before.
void separate_node_guards(const Lineage& lineage, std::vector<GuardedEdge>& edges, Network::Node& node_count);

}  // namespace maybelog::count::sweep
