#include "count/wide/posterior_sampling.hpp"

#include <algorithm>
#include <map>

#include "count/approximate/estimator.hpp"
#include "count/elimination/cells.hpp"
#include "count/elimination/order.hpp"
#include "count/elimination/search.hpp"
#include "count/wide/mini_buckets.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::elimination {
namespace {

constexpr unsigned tightening_steps = 12;
/// A step reads each cell on the way up and on the way down, and tightening gets half of the work.
constexpr double work_per_cell = 2 * 2 * tightening_steps;
/// A cell of a distribution, and its share of a message and of the scratch space.
constexpr double bytes_per_cell = 16;
constexpr double most_cells_in_part = 1 << 26;
constexpr unsigned draws_per_batch = 256;

/// Turns each accumulator into a chain of plain variables, each the OR of its inputs so far.
void unfold_accumulators(Network& network) {
  std::map<VariableId, std::vector<Network::Factor*>> inputs_of;
  for (Network::Factor& factor : network.factors) {
    if (factor.child != no_variable && network.variables[factor.child].is_accumulator)
      inputs_of[factor.child].push_back(&factor);
  }
  for (auto& [accumulator, inputs] : inputs_of) {
    network.variables[accumulator].is_accumulator = false;
    std::ranges::stable_sort(inputs, {}, &Network::Factor::parents);
    for (std::size_t next = 1; next < inputs.size(); ++next) {
      const auto so_far = static_cast<VariableId>(network.variables.size());
      network.variables.push_back({2});
      inputs[next - 1]->child = so_far;
      inputs[next]->parents.push_back(so_far);
      for (const Network::Entry& entry : std::exchange(inputs[next]->entries, {})) {
        inputs[next]->entries.push_back({2 * entry.row, entry.value, entry.weight});
        inputs[next]->entries.push_back({2 * entry.row + 1, 1, entry.weight});
      }
    }
  }
}

/// The order that needs the fewest operations, were it followed exactly.
std::vector<VariableId> best_order(const Network& network, Work& work) {
  constexpr double any_size = std::numeric_limits<double>::infinity();
  std::optional<Plan> best;
  for (unsigned variant = 0; variant < plain_variants && (!best || work.spent() < work.allowed() / 16);
       ++variant) {
    auto order = greedy_order(network, std::vector<bool>(network.variables.size()), variant,
                              best ? best->operations : any_size, work);
    if (!order) continue;
    Plan plan = make_plan(network, std::move(*order), work);
    if (!best || plan.operations < best->operations) best = std::move(plan);
  }
  return best ? best->variables : std::vector<VariableId>();
}

bool holds(Event event, std::span<const std::uint32_t> values) {
  return (event.variable == no_variable || values[event.variable] == event.value) != event.is_negated;
}

}  // namespace

void estimate_by_mini_buckets(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  if (!(attempt.settings.sample || attempt.asks_if_possible()) || piece.given == Literal::always() ||
      has_cycle(piece.lineage))
    return attempt.decline();
  Work& work = attempt.work;
  Network network = recover_network(piece, work);
  // A factor with no entries shows that the evidence is impossible.
  if (std::ranges::any_of(network.factors,
                          [](const Network::Factor& factor) { return factor.entries.empty(); }))
    return attempt.decline();
  unfold_accumulators(network);
  const std::vector<VariableId> order = best_order(network, work);

  const double room =
      std::min(static_cast<double>(work.left()) / work_per_cell,
               static_cast<double>(work.budget().memory_limit()) * memory_share / bytes_per_cell);
  std::optional<MiniBuckets> buckets;
  for (double limit = std::min(room, most_cells_in_part); !buckets || buckets->cells() > room; limit /= 2) {
    if (limit < 1) return;
    buckets.emplace(network, order, limit, work);
  }
  try {
    buckets->tighten(tightening_steps, work);
  } catch (const OutOfRange&) {
    return attempt.decline();
  }

  Random random(attempt.settings.seed);
  std::vector<std::uint32_t> values(network.variables.size());
  if (attempt.asks_if_possible()) {
    while (!buckets->draw(values, false, random, work)) work.spend(1);
    return attempt.tighten(0, 1, 1);
  }
  approximate::estimate_roots(attempt, 1,
                              [&](std::span<const std::size_t> open, approximate::Counts& counts) {
                                for (unsigned draw = 0; draw < draws_per_batch; ++draw) {
                                  if (!buckets->draw(values, true, random, work)) continue;
                                  work.spend(1 + open.size() / 4);
                                  ++counts.trials;
                                  for (const std::size_t root : open)
                                    counts.hits[root] += holds(network.roots[root], values) ? 1 : 0;
                                }
                              });
  attempt.wanted = 0;  // The next round's tables are larger, so this round's draws do not foretell its.
}

}  // namespace maybelog::count::elimination
