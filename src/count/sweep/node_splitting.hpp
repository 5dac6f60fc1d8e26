// Node splitting, the usual reduction of failing nodes to failing edges. A node's coin is in the condition of
// all its edges, which would tie the whole network into one cluster. It moves to one new edge inside the
// node.
#pragma once

#include <vector>

#include "count/sweep/clusters.hpp"

namespace maybelog::count::sweep {

/// Adds nodes and edges. Each old node holds in the same worlds as before.
void split_nodes(const Lineage& lineage, std::vector<ConditionalEdge>& edges, Network::Node& node_count);

}  // namespace maybelog::count::sweep
