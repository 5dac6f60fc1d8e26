// A cell of a product is the sum, or the greatest, of terms that each have a cell of both operands. So a
// world starts at the total and picks one term at each product, until it has a cell of every factor. All the
// worlds go down together, which takes one look at each table.
#include "count/elimination/traceback.hpp"

#include "base/id_map.hpp"
#include "count/lottery.hpp"

namespace maybelog::count::elimination {
namespace {

template <typename Cells>
class Tracer {
 public:
  Tracer(const Job& job, Random* random, const VisitEntry& visit)
      : job_(job),
        random_(random),
        visit_(visit),
        tables_(job),
        cells_(job.plan.nodes.size()),
        pacer_(job.budget) {}

  Number run(std::size_t world_count) {
    Lottery<Number, std::size_t> slices(random_);
    std::size_t slice_count = 0;
    do {
      slices.add(tables_.go_up(), slice_count++);
    } while (tables_.valuation().next_slice());
    if (slices.total().is_zero()) return {};

    std::vector<std::vector<std::size_t>> worlds_of(slice_count);
    for (std::size_t world = 0; world < world_count; ++world) worlds_of[slices.pick()].push_back(world);
    for (std::vector<std::size_t>& worlds : worlds_of) {
      if (!worlds.empty()) {
        if (slice_count > 1) tables_.go_up();
        worlds_ = std::move(worlds);
        cells_.back().assign(worlds_.size(), 0);
        tables_.go_down([](std::uint32_t /*node*/) { return true; },
                        [&](std::uint32_t node, const Operands& operands) { pick_terms(node, operands); });
      }
      tables_.valuation().next_slice();
    }
    return slices.total();
  }

 private:
  using Operands = typename Tables<Cells>::Operands;
  /// Over the cells of the left and the right operand.
  using Terms = Lottery<typename Cells::Value, std::pair<std::uint32_t, std::uint32_t>>;

  void pick_terms(std::uint32_t node, const Operands& operands) {
    const Plan::Node& product = job_.plan.nodes[node];
    std::vector<std::uint32_t> cells = std::move(cells_[node]);
    IdMap positions(static_cast<std::size_t>(product.cells));
    std::vector<std::uint32_t> wanted;
    for (const std::uint32_t cell : cells) {
      if (std::exchange(positions[cell], 0) == IdMap::none) wanted.push_back(cell);
    }
    std::ranges::sort(wanted);
    for (std::uint32_t position = 0; position < wanted.size(); ++position)
      positions[wanted[position]] = position;

    const std::vector<Terms> terms = list_terms(wanted, operands);
    std::vector<std::uint32_t> right_cells(cells.size());
    for (std::size_t index = 0; index < cells.size(); ++index)
      std::tie(cells[index], right_cells[index]) = terms[positions.find(cells[index])].pick();
    pacer_.step(cells.size());
    pass_on(product.left, std::move(cells), operands.left);
    if (product.right != Plan::none) pass_on(product.right, std::move(right_cells), operands.right);
  }

  /// For each of these cells of the result, which ascend.
  std::vector<Terms> list_terms(std::span<const std::uint32_t> wanted, const Operands& operands) {
    const Loops& loops = operands.loops;
    std::vector<Terms> terms(wanted.size(), Terms(random_));
    const auto add = [&](Terms& to, const Offsets& start, std::uint32_t step) {
      const std::uint32_t in_left = start[left] + (loops.moves[left] ? step : 0);
      const std::uint32_t in_right = start[right] + (loops.moves[right] ? step : 0);
      to.add(operands.left.values[in_left] * operands.right.values[in_right], {in_left, in_right});
    };
    const std::uint32_t cells_per_run = loops.moves[result] ? loops.run : 1;
    std::uint32_t cells_per_block = 0;
    for (const Offsets& at : loops.inner)
      cells_per_block = std::max(cells_per_block, at[result] + cells_per_run);

    for (const Offsets& block : loops.outer) {
      const auto first = std::ranges::lower_bound(wanted, block[result]);
      const auto last = std::lower_bound(first, wanted.end(), block[result] + cells_per_block);
      if (first == last) continue;
      pacer_.step(loops.inner.size() * loops.run);
      for (const Offsets& at : loops.inner) {
        const Offsets start{block[result] + at[result], block[left] + at[left], block[right] + at[right]};
        for (auto cell = std::lower_bound(first, last, start[result]);
             cell != last && *cell < start[result] + cells_per_run; ++cell) {
          Terms& own = terms[cell - wanted.begin()];
          for (std::uint32_t step = 0; step < loops.run / cells_per_run; ++step)
            add(own, start, *cell - start[result] + step);
        }
      }
    }
    return terms;
  }

  void pass_on(std::uint32_t node, std::vector<std::uint32_t> cells, const Cells& table) {
    if (!job_.plan.nodes[node].is_factor()) {
      cells_[node] = std::move(cells);
      return;
    }
    std::vector<const Network::Entry*> entries(table.values.size());
    tables_.for_each_entry(node,
                           [&](const Network::Entry& entry, std::uint32_t cell) { entries[cell] = &entry; });
    for (std::size_t index = 0; index < cells.size(); ++index)
      visit_(worlds_[index], job_.network.factors[node], *entries[cells[index]]);
  }

  const Job& job_;
  Random* random_;
  const VisitEntry& visit_;
  Tables<Cells> tables_;
  std::vector<std::size_t> worlds_;                ///< Those in the slice in hand
  std::vector<std::vector<std::uint32_t>> cells_;  ///< By node: the cell of each of those worlds
  Pacer pacer_;
};

}  // namespace

Number trace_back(const Job& job, std::size_t world_count, Random* random, const VisitEntry& visit) {
  try {
    return Tracer<ScaledCells>(job, random, visit).run(world_count);
  } catch (const OutOfRange&) {
    // That shows on the first way up, before anything is visited.
  }
  return Tracer<WideCells>(job, random, visit).run(world_count);
}

}  // namespace maybelog::count::elimination
