#include "count/methods.hpp"

#include <array>

#include "count/approximate/bounds.hpp"
#include "count/approximate/sampling.hpp"
#include "count/d_tree/d_tree.hpp"
#include "count/d_tree/guards.hpp"
#include "count/diagrams/diagrams.hpp"
#include "count/forward/forward_backward.hpp"
#include "count/sweep/sweep.hpp"

namespace maybelog::count {
namespace {

using enum Strategy::Scope;

void diagrams_depth_first(Attempt& attempt) {
  count_by_diagrams(attempt, CoinOrder::depth_first);
}
void diagrams_breadth_first(Attempt& attempt) {
  count_by_diagrams(attempt, CoinOrder::breadth_first);
}

constexpr std::array table{
    Strategy{Method::d_tree, count_by_guards, alone, true, 2, 2},
    Strategy{Method::forward_backward, count_forward_backward, either, true, 1, 0.25},
    Strategy{Method::d_tree, count_by_d_tree, alone, true, 1, 1},
    Strategy{Method::sweep, sweep::count_by_sweep, together, true, 0.5, 6},
    Strategy{Method::diagrams, diagrams_depth_first, either, true, 0.5, 0.25},
    Strategy{Method::diagrams, diagrams_breadth_first, either, true, 0.25, 0.25},
    Strategy{Method::sampling, approximate::estimate_by_sampling, either, false, 16, 16},
    Strategy{Method::bounds, approximate::tighten_bounds, alone, false, 4, 4},
};

}  // namespace

std::span<const Strategy> strategies() {
  return table;
}

std::string_view name_of(Method method) {
  switch (method) {
    case Method::shapes: return "shapes";
    case Method::d_tree: return "d-tree";
    case Method::diagrams: return "diagrams";
    case Method::forward_backward: return "forward-backward";
    case Method::sweep: return "sweep";
    case Method::bounds: return "bounds";
    case Method::sampling: return "sampling";
  }
  return {};
}

}  // namespace maybelog::count
