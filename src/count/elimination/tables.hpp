// Fills the tables of a plan, in one slice: all of them on the way up, and again as a pass down needs them.
#pragma once

#include "count/elimination/cells.hpp"
#include "count/elimination/multiply.hpp"

namespace maybelog::count::elimination {

/// All that a pass works with.
struct Job {
  const Network& network;
  const Plan& plan;
  const Segments& segments;
  Budget& budget;
  Workers* workers;
  std::span<const Loops> listed_loops;  ///< By node, if the tables are sparse
};

template <typename Cells>
class Tables {
 public:
  /// A product's operands, ready to be read.
  struct Operands {
    const Cells& left;
    const Cells& right;
    const Loops& loops;
  };

  explicit Tables(const Job& job)
      : job_(job), valuation_(job.network, job.plan), tables_(job.plan.nodes.size()), pacer_(job.budget) {
    one_.values.resize(1, {});
    one_.add(0, Number::one());
  }

  Valuation& valuation() { return valuation_; }
  const Cells& one() const { return one_; }

  /// Returns the weight of all the slice's worlds, if no variable is kept.
  Number go_up() {
    const std::vector<std::uint32_t>& starts = job_.segments.starts;
    for (std::size_t segment = 0; segment + 1 < starts.size(); ++segment)
      fill(segment, segment + 2 == starts.size());
    return tables_.back().at(0);
  }

  /// After `go_up`: the weights by the values of the variables that are kept.
  const Cells& last_table() const { return tables_.back(); }

  /// After `go_up`: calls `visit(node, operands)` for each wanted product, each before those beneath it.
  template <typename IsWanted, typename Visit>
  void go_down(const IsWanted& is_wanted, const Visit& visit) {
    const std::vector<std::uint32_t>& starts = job_.segments.starts;
    for (std::size_t segment = starts.size() - 1; segment-- > 0;) {
      bool is_filled = segment + 2 == starts.size();
      for (std::uint32_t node = starts[segment + 1]; node-- > starts[segment];) {
        tables_[node] = {};
        if (!is_wanted(node)) continue;
        if (!std::exchange(is_filled, true)) fill(segment, true, node);
        visit(node, operands_of(node));
      }
    }
  }

  /// All 0.
  Cells make_table(std::uint32_t node) {
    const Plan::Node& of = job_.plan.nodes[node];
    const std::size_t size =
        of.is_sparse ? job_.network.factors[node].entries.size() : static_cast<std::size_t>(of.cells);
    job_.budget.check_room(size * sizeof(typename Cells::Value));
    Cells cells;
    cells.values.resize(size, {});
    return cells;
  }

  /// Calls `visit(entry, cell)` for each entry of a factor that lies in the slice.
  template <typename Visit>
  void for_each_entry(std::uint32_t factor, const Visit& visit) {
    const Plan::Node& node = job_.plan.nodes[factor];
    valuation_.for_each_entry(job_.network.factors[factor], [&](std::uint32_t position) {
      visit(job_.network.factors[factor].entries[position],
            node.is_sparse ? position : valuation_.cell_in(node));
    });
  }

  /// Makes the table of a node from two others, in the roles given.
  Cells product(std::uint32_t node, const Cells& first, const Cells& second, std::array<Role, 3> roles) {
    Cells target = make_table(node);
    pacer_.step(100 + static_cast<std::size_t>(loops_->size()) / 4);
    multiply<typename Cells::Value>({target.values.data(), first.values.data(), second.values.data(), roles,
                                     job_.plan.nodes[node].maximises},
                                    *loops_, job_.budget, job_.workers);
    target.finish_product(first, second, std::max(1.0, loops_->size()));
    return target;
  }

 private:
  void fill(std::size_t segment, bool keeps_all, std::uint32_t end = Plan::none) {
    const std::uint32_t start = job_.segments.starts[segment];
    for (std::uint32_t node = start; node < std::min(end, job_.segments.starts[segment + 1]); ++node) {
      if (!tables_[node].values.empty() && end != Plan::none) continue;
      const Plan::Node& of = job_.plan.nodes[node];
      const Operands operands = operands_of(node);
      tables_[node] = product(node, operands.left, operands.right, {result, left, right});
      for (const std::uint32_t child : {of.left, of.right}) {
        if (!keeps_all && child != Plan::none && child >= start) tables_[child] = {};
      }
    }
  }

  const Cells& operand(std::uint32_t node, Cells& loaded) {
    if (node == Plan::none) return one_;
    if (!job_.plan.nodes[node].is_factor()) return tables_[node];
    loaded = make_table(node);
    for_each_entry(node,
                   [&](const Network::Entry& entry, std::uint32_t cell) { loaded.add(cell, entry.weight); });
    return loaded;
  }

  Operands operands_of(std::uint32_t node) {
    const Plan::Node& product = job_.plan.nodes[node];
    if (job_.listed_loops.empty()) valuation_.list_loops(product, dense_loops_);
    loops_ = job_.listed_loops.empty() ? &dense_loops_ : &job_.listed_loops[node];
    return {operand(product.left, loaded_[0]), operand(product.right, loaded_[1]), *loops_};
  }

  const Job& job_;
  Valuation valuation_;
  std::vector<Cells> tables_;  ///< By node, for products
  std::array<Cells, 2> loaded_;
  Cells one_;
  Loops dense_loops_;
  const Loops* loops_ = nullptr;  ///< Of the product in hand
  Pacer pacer_;
};

}  // namespace maybelog::count::elimination
