// The total is linear in each factor. So an entry's weight, times the derivative of the total by it, is the
// weight of the worlds that use that entry. One pass down the tree of products gives all the derivatives, and
// it neither divides nor subtracts.
#include "count/elimination/marginals.hpp"

#include "lineage/tape.hpp"

namespace maybelog::count::elimination {
namespace {

template <typename Cells>
class Weigher {
 public:
  explicit Weigher(const Job& job)
      : job_(job),
        tables_(job),
        derivatives_(job.plan.nodes.size()),
        weights_(job.network.variables.size()),
        is_wanted_(job.plan.nodes.size()) {
    for (const Event root : job.network.roots) {
      if (root.variable != no_variable)
        weights_[root.variable].resize(job.network.variables[root.variable].size);
    }
    for (std::uint32_t index = 0; index < is_wanted_.size(); ++index) {
      const Plan::Node& node = job.plan.nodes[index];
      if (node.is_factor()) {
        const VariableId child = job.network.factors[index].child;
        is_wanted_[index] = child != no_variable && !weights_[child].empty();
      } else {
        is_wanted_[index] = is_wanted(node.left) || is_wanted(node.right);
      }
    }
  }

  std::vector<Chance> run() {
    Number total;
    do {
      total += tables_.go_up();
      tables_.go_down([&](std::uint32_t node) { return is_wanted(node); },
                      [&](std::uint32_t node, const auto& operands) { differentiate(node, operands); });
    } while (tables_.valuation().next_slice());

    for (std::vector<Chance>& values : weights_) complete_chances(values, Number());
    std::vector<Chance> joints;
    for (const Event root : job_.network.roots) {
      const Chance joint =
          root.variable == no_variable ? Chance{total, Number()} : weights_[root.variable][root.value];
      joints.push_back(root.is_negated ? !joint : joint);
    }
    return joints;
  }

 private:
  bool is_wanted(std::uint32_t node) const { return node != Plan::none && is_wanted_[node]; }

  void differentiate(std::uint32_t node, const typename Tables<Cells>::Operands& operands) {
    const Cells own = std::move(derivatives_[node]);
    const Cells& by_result = node + 1 == derivatives_.size() ? tables_.one() : own;
    const Plan::Node& product = job_.plan.nodes[node];
    if (is_wanted(product.left))
      keep(product.left, tables_.product(product.left, by_result, operands.right, {left, result, right}));
    if (is_wanted(product.right))
      keep(product.right, tables_.product(product.right, by_result, operands.left, {right, result, left}));
  }

  void keep(std::uint32_t node, Cells derivative) {
    if (!job_.plan.nodes[node].is_factor()) {
      derivatives_[node] = std::move(derivative);
      return;
    }
    std::vector<Chance>& weights = weights_[job_.network.factors[node].child];
    tables_.for_each_entry(node, [&](const Network::Entry& entry, std::uint32_t cell) {
      weights[entry.value].yes += entry.weight * derivative.at(cell);
    });
  }

  const Job& job_;
  Tables<Cells> tables_;
  std::vector<Cells> derivatives_;            ///< By node
  std::vector<std::vector<Chance>> weights_;  ///< By value of each variable that a root names
  std::vector<bool> is_wanted_;  ///< By node: whether the factor of such a variable lies beneath it
};

}  // namespace

std::vector<Chance> weigh_roots(const Job& job) {
  try {
    if (!Tape::is_recording()) return Weigher<ScaledCells>(job).run();
  } catch (const OutOfRange&) {
    // Wide numbers have room for them.
  }
  return Weigher<WideCells>(job).run();
}

}  // namespace maybelog::count::elimination
