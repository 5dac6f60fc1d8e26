#include "count/methods.hpp"

#include <array>

#include "count/approximate/bounds.hpp"
#include "count/approximate/sampling.hpp"
#include "count/d_tree/d_tree.hpp"
#include "count/d_tree/switches.hpp"
#include "count/diagrams/diagrams.hpp"
#include "count/elimination/elimination.hpp"
#include "count/sweep/sweep.hpp"

namespace maybelog::count {
namespace {

using enum Strategy::Scope;
using enum Strategy::Kind;

void diagrams_depth_first(Attempt& attempt) {
  count_by_diagrams(attempt, CoinOrder::depth_first);
}
void diagrams_breadth_first(Attempt& attempt) {
  count_by_diagrams(attempt, CoinOrder::breadth_first);
}

// Planned methods stand first. The searches get most where they most often win.
constexpr std::array table{
    Strategy{Method::elimination,
             planned,
             elimination::count_by_elimination,
             either,
             {.acyclic = 16, .cyclic = 1},
             true},
    Strategy{Method::d_tree, search, count_by_switches, alone, {.acyclic = 2, .cyclic = 2}},
    Strategy{Method::d_tree, search, count_by_d_tree, alone, {.acyclic = 1, .cyclic = 1}},
    Strategy{Method::sweep, search, sweep::count_by_sweep, together, {.acyclic = 0.5, .cyclic = 6}},
    Strategy{Method::diagrams, search, diagrams_depth_first, either, {.acyclic = 0.5, .cyclic = 0.25}},
    Strategy{Method::diagrams, search, diagrams_breadth_first, either, {.acyclic = 0.25, .cyclic = 0.25}},
    // These two have their full shares only if an error is allowed, and then they usually finish first.
    Strategy{
        Method::sampling, inexact, approximate::estimate_by_sampling, either, {.acyclic = 16, .cyclic = 16}},
    Strategy{Method::bounds, inexact, approximate::tighten_bounds, alone, {.acyclic = 4, .cyclic = 4}},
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
    case Method::elimination: return "elimination";
    case Method::sweep: return "sweep";
    case Method::bounds: return "bounds";
    case Method::sampling: return "sampling";
  }
  return {};
}

}  // namespace maybelog::count
