#include "count/methods.hpp"

#include <array>

#include "count/diagrams.hpp"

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
    Strategy{Method::diagrams, diagrams_depth_first, either, true, 0.5},
    Strategy{Method::diagrams, diagrams_breadth_first, either, true, 0.25},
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
    case Method::sweep: return "sweep";
    case Method::bounds: return "bounds";
    case Method::sampling: return "sampling";
  }
  return {};
}

}  // namespace maybelog::count
