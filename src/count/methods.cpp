#include "count/methods.hpp"

#include <array>

#include "count/approximate/bounds.hpp"
#include "count/approximate/sampling.hpp"
#include "count/d_tree/d_tree.hpp"
#include "count/d_tree/switches.hpp"
#include "count/diagrams/diagrams.hpp"
#include "count/elimination/elimination.hpp"
#include "count/sweep/sweep.hpp"
#include "count/wide/neighbourhood.hpp"
#include "count/wide/posterior_sampling.hpp"

namespace maybelog::count {
namespace {

using namespace approximate;
using namespace elimination;
using enum Strategy::Scope;
using enum Strategy::Kind;

void diagrams_depth_first(Attempt& attempt) {
  count_by_diagrams(attempt, CoinOrder::depth_first);
}
void diagrams_breadth_first(Attempt& attempt) {
  count_by_diagrams(attempt, CoinOrder::breadth_first);
}

constexpr bool reads_unsimplified = true;

// Planned methods stand first. Without a cycle the sweep gets less than elimination, since a search often
// finishes long before a sweep that would just fit. The searches get most where they most often win. Inexact
// methods have their full shares only if an error is allowed, and then usually finish first.
// clang-format off
constexpr std::array table{
    //       method                      kind     function                      scope     acyclic, cyclic
    Strategy{Method::elimination,        planned, count_by_elimination,         either,   {16,   1},     reads_unsimplified},
    Strategy{Method::sweep,              planned, sweep::count_by_sweep,        together, {4,    8}},
    Strategy{Method::switches,           search,  count_by_switches,            alone,    {2,    2}},
    Strategy{Method::d_tree,             search,  count_by_d_tree,              alone,    {1,    1}},
    Strategy{Method::diagrams,           search,  diagrams_depth_first,         either,   {1,    0.25}},
    Strategy{Method::diagrams,           search,  diagrams_breadth_first,       together, {0.25, 0.25}},
    Strategy{Method::sparse_elimination, search,  count_by_sparse_elimination,  either,   {0.5,  0.125}, reads_unsimplified},
    Strategy{Method::sampling,           inexact, estimate_by_sampling,         either,   {16,   16}},
    Strategy{Method::mini_buckets,       inexact, estimate_by_mini_buckets,     together, {64,   1},     reads_unsimplified},
    Strategy{Method::bounds,             inexact, tighten_bounds,               alone,    {4,    4}},
    Strategy{Method::neighbourhoods,     inexact, bound_by_neighbourhoods,      together, {16,   1},     reads_unsimplified},
};
// clang-format on

}  // namespace

std::span<const Strategy> strategies() {
  return table;
}

Method family_of(Method method) {
  switch (method) {
    case Method::switches: return Method::d_tree;
    case Method::sparse_elimination: return Method::elimination;
    case Method::neighbourhoods: return Method::bounds;
    case Method::mini_buckets: return Method::sampling;
    default: return method;
  }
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
    case Method::switches: return "switches";
    case Method::sparse_elimination: return "sparse-elimination";
    case Method::neighbourhoods: return "neighbourhoods";
    case Method::mini_buckets: return "mini-buckets";
  }
  return {};
}

}  // namespace maybelog::count
