// Changes to the edges that leave the answers as they are, and a sweep with fewer factors and states.
#pragma once

#include "count/sweep/edges.hpp"

namespace maybelog::count::sweep {

/// Returns how nearly all edges between atoms are now two-way links, from 0 to 1.
double simplify_links(EdgeList& list);

}  // namespace maybelog::count::sweep
