// Take some variables around a root, the inside, and all the tables that mention them. The other variables of
// those tables are the border. Given the border's values, the inside is independent of everything else. So
// whatever the rest of the network and of the evidence make of the border, the root's probability is a
// mixture of its probabilities given each value of the border, and lies between the least and the greatest of
// them.
#include "count/wide/neighbourhood.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/id_map.hpp"
#include "count/elimination/order.hpp"
#include "count/elimination/search.hpp"
#include "count/elimination/tables.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::elimination {
namespace {

/// Far more than the rounding errors of sums and products of positive numbers.
constexpr double rounding_margin = 1e-10;
/// The work for each cell of the table over the border, with all that leads to it.
constexpr double work_per_cell = 8;
/// The work of taking a variable inside and planning its elimination.
constexpr double work_per_variable = 1000;
constexpr double operations_per_unit_of_work = 8;

/// The part of a network around one variable, which is variable 0 of the part.
class Neighbourhood {
 public:
  Neighbourhood(const Network& whole, const Graph& factors_of, VariableId centre, Work& work)
      : whole_(whole), factors_of_(factors_of), work_(work), places_(whole.variables.size()) {
    meet(centre);
  }

  /// Takes variables inside, the nearest first, while the last table stays within so many cells.
  void grow(double most_cells, std::size_t most_inside) {
    for (std::size_t place = 0; place < members_.size() && most_inside > 0; ++place) {
      const std::size_t known = members_.size();
      double cells = place == 0 ? size_of(0) : cells_ / size_of(place);
      for (const std::uint32_t factor : factors_of_.targets(members_[place])) {
        work_.spend(5);
        for (const VariableId parent : whole_.factors[factor].parents) meet(parent);
        meet(whole_.factors[factor].child);
      }
      for (std::size_t added = known; added < members_.size(); ++added) cells *= size_of(added);
      if (cells <= most_cells) {
        is_inside_[place] = true;
        cells_ = cells;
        --most_inside;
        continue;
      }
      for (; members_.size() > known; members_.pop_back(), is_inside_.pop_back())
        places_[members_.back()] = IdMap::none;
    }
  }

  bool has_inside() const { return is_inside_[0]; }

  /// Its kept variables are the centre and the border.
  Network network() const {
    Network part;
    std::vector<std::uint32_t> factors;
    for (std::size_t place = 0; place < members_.size(); ++place) {
      Network::Variable variable = whole_.variables[members_[place]];
      variable.is_kept = place == 0 || (!is_inside_[place] && !variable.is_accumulator);
      part.variables.push_back(variable);
      if (is_inside_[place])
        std::ranges::copy(factors_of_.targets(members_[place]), std::back_inserter(factors));
    }
    std::ranges::sort(factors);
    factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
    std::vector<bool> is_closed(members_.size());
    for (const std::uint32_t index : factors) {
      Network::Factor& factor = part.factors.emplace_back(whole_.factors[index]);
      work_.spend(10 + factor.entries.size());
      for (VariableId& parent : factor.parents) parent = places_.find(parent);
      if (factor.child != no_variable) factor.child = places_.find(factor.child);
      if (part.is_closing(factor)) is_closed[factor.parents[0]] = true;
    }
    // An OR on the border is either read inside, and the outside is one more input, or it is read outside.
    for (VariableId place = 0; place < members_.size(); ++place) {
      if (is_inside_[place] || !part.variables[place].is_accumulator) continue;
      const auto outside = static_cast<VariableId>(part.variables.size());
      part.variables.push_back({.size = 2, .is_kept = true});
      const std::vector<Network::Entry> copy{{0, 0, Number::one()}, {1, 1, Number::one()}};
      part.factors.push_back(is_closed[place] ? Network::Factor{{outside}, place, copy, 0}
                                              : Network::Factor{{place}, outside, copy, 0});
    }
    return part;
  }

 private:
  double size_of(std::size_t place) const { return whole_.variables[members_[place]].size; }

  void meet(VariableId variable) {
    if (variable == no_variable || places_[variable] != IdMap::none) return;
    places_[variable] = static_cast<std::uint32_t>(members_.size());
    members_.push_back(variable);
    is_inside_.push_back(false);
  }

  const Network& whole_;
  const Graph& factors_of_;
  Work& work_;
  IdMap places_;
  std::vector<VariableId> members_;  ///< By place
  std::vector<bool> is_inside_;
  double cells_ = 1;
};

struct Range {
  double least = 1;
  double most = 0;
};

double share_of(double part, double total) {
  return part / total;
}
double share_of(Number part, Number total) {
  return ratio(part, total);
}

/// By value of variable 0, over all values of the other kept variables that are possible.
template <typename Cells>
std::vector<Range> find_ranges(const Job& job) {
  Tables<Cells> tables(job);
  tables.go_up();
  const auto& weights = tables.last_table().values;
  const std::size_t size = job.network.variables[0].size;
  const std::size_t stride = weights.size() / size;  // Variable 0 is the first that is kept.
  std::vector<Range> ranges(size);
  for (std::size_t border = 0; border < stride; ++border) {
    typename Cells::Value total{};
    for (std::size_t value = 0; value < size; ++value) total += weights[value * stride + border];
    for (std::size_t value = 0; value < size && typename Cells::Value{} < total; ++value) {
      const double share = share_of(weights[value * stride + border], total);
      ranges[value] = {std::min(ranges[value].least, share), std::max(ranges[value].most, share)};
    }
  }
  return ranges;
}

/// Empty if no neighbourhood fits the allowance.
std::vector<Range> bound_variable(const Network& network, const Graph& factors_of, VariableId variable,
                                  double allowance, Work& work) {
  const double room = static_cast<double>(work.budget().memory_limit()) * memory_share / sizeof(double);
  for (double share = 1; allowance * share >= work_per_variable; share /= 4) {
    Neighbourhood neighbourhood(network, factors_of, variable, work);
    neighbourhood.grow(std::min({allowance / work_per_cell, room / 8, 0x1p28}) * share,
                       static_cast<std::size_t>(allowance * share / work_per_variable));
    if (!neighbourhood.has_inside()) break;
    const Network part = neighbourhood.network();
    const double most_operations = allowance * operations_per_unit_of_work;
    auto order = greedy_order(part, std::vector<bool>(part.variables.size()), 0, most_operations, work);
    if (!order) continue;
    const Plan plan = make_plan(part, std::move(*order), work);
    const Segments segments = cut_segments(plan, 0);
    if (plan.operations > most_operations || segments.cells > std::min(room, 0x1p32)) continue;
    work.spend(static_cast<std::uint64_t>(plan.operations / operations_per_unit_of_work) +
               20 * plan.nodes.size());
    const Job job{part, plan, segments, work.budget(), nullptr};
    try {
      return find_ranges<ScaledCells>(job);
    } catch (const OutOfRange&) {
      return find_ranges<WideCells>(job);
    }
  }
  return {};
}

}  // namespace

void bound_by_neighbourhoods(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  if (piece.given == Literal::always() || attempt.asks_if_possible() || has_cycle(piece.lineage))
    return attempt.decline();
  const Network network = recover_network(piece, attempt.work);
  std::vector<Graph::Edge> mentions;
  for (std::uint32_t index = 0; index < network.factors.size(); ++index) {
    for (const VariableId parent : network.factors[index].parents) mentions.emplace_back(parent, index);
    if (network.factors[index].child != no_variable)
      mentions.emplace_back(network.factors[index].child, index);
  }
  const Graph factors_of(network.variables.size(), mentions);
  std::map<VariableId, std::vector<std::size_t>> roots_of;
  for (std::size_t root = 0; root < network.roots.size(); ++root) {
    const Event event = network.roots[root];
    if (event.variable == no_variable)
      attempt.tighten(root, event.is_negated ? 0 : 1, event.is_negated ? 0 : 1);
    if (event.variable != no_variable && attempt.is_open(root)) roots_of[event.variable].push_back(root);
  }

  const double allowance =
      static_cast<double>(attempt.work.left()) / static_cast<double>(2 * roots_of.size() + 1);
  for (const auto& [variable, roots] : roots_of) {
    const std::vector<Range> ranges = bound_variable(network, factors_of, variable, allowance, attempt.work);
    for (const std::size_t root : roots) {
      const Event event = network.roots[root];
      if (ranges.empty() || ranges[event.value].least > ranges[event.value].most) continue;
      const double least = ranges[event.value].least * (1 - rounding_margin);
      const double most =
          ranges[event.value].most * (1 + rounding_margin) + std::numeric_limits<double>::min();
      attempt.tighten(root, event.is_negated ? 1 - most - rounding_margin : least,
                      event.is_negated ? 1 - least + rounding_margin : most);
    }
  }
}

}  // namespace maybelog::count::elimination
