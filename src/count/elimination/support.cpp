#include "count/elimination/support.hpp"

#include <algorithm>
#include <bit>

#include "base/components.hpp"
#include "base/key_numbers.hpp"

namespace maybelog::count::elimination {
namespace {

/// For each pair of cells that meet: its offsets, and a cell of the result with its derivative.
constexpr double bytes_per_pair = 32;

/// Numbers distinct keys as they come.
struct KeySet {
  std::uint32_t find(std::uint64_t key) const {
    return numbers.find(mix_hash(0, key), [&](std::uint32_t known) { return keys[known] == key; });
  }
  std::uint32_t add(std::uint64_t key) {
    const std::uint32_t number =
        numbers.find_or_add(mix_hash(0, key), [&](std::uint32_t known) { return keys[known] == key; });
    if (number == keys.size()) keys.push_back(key);
    return number;
  }

  KeyNumbers numbers;
  std::vector<std::uint64_t> keys;
};

}  // namespace

/// Moves the variables that two scopes share from their places in a key of one to those in a key of the
/// other.
class Support::Projection {
 public:
  Projection(std::span<const Rank> from, std::span<const Rank> to, const Support& support) {
    unsigned source = 0;
    for (const Rank rank : from) {
      const auto found = std::ranges::lower_bound(to, rank);
      if (found != to.end() && *found == rank) {
        const int shift = static_cast<int>(support.bits_of({to.begin(), found})) - static_cast<int>(source);
        if (moves_.empty() || moves_.back().shift != shift) moves_.push_back({0, shift});
        moves_.back().mask |= ((Key{1} << support.bits_of(rank)) - 1) << source;
      }
      source += support.bits_of(rank);
    }
  }

  Key operator()(Key key) const {
    Key moved = 0;
    for (const Move move : moves_) moved |= std::rotl(key & move.mask, move.shift);
    return moved;
  }

 private:
  struct Move {
    Key mask;
    int shift;
  };

  std::vector<Move> moves_;
};

Support::Support(const Network& network, Plan plan)
    : network_(network), plan_(std::move(plan)), keys_(plan_.nodes.size()), loops_(network.factors.size()) {
  for (Plan::Node& node : plan_.nodes) node.is_sparse = node.is_factor();
}

unsigned Support::bits_of(Rank rank) const {
  return std::bit_width(network_.variables[plan_.variables[rank]].size - 1);
}

unsigned Support::bits_of(std::span<const Rank> scope) const {
  unsigned bits = 0;
  for (const Rank rank : scope) bits += bits_of(rank);
  return bits;
}

std::vector<Support::Key> Support::keys_of_factor(std::uint32_t index) const {
  const Network::Factor& factor = network_.factors[index];
  const std::vector<Rank>& scope = plan_.nodes[index].scope;
  const auto shift_of = [&](VariableId id) {
    return bits_of({scope.begin(), std::ranges::find(scope, plan_.ranks[id])});
  };
  std::vector<Key> keys;
  keys.reserve(factor.entries.size());
  const unsigned child_shift = factor.child == no_variable ? 0 : shift_of(factor.child);
  for (const Network::Entry& entry : factor.entries) keys.push_back(Key{entry.value} << child_shift);
  std::uint32_t stride = 1;
  for (auto parent = factor.parents.rbegin(); parent != factor.parents.rend(); ++parent) {
    const std::uint32_t size = network_.variables[*parent].size;
    const unsigned shift = shift_of(*parent);
    for (std::size_t entry = 0; entry < keys.size(); ++entry)
      keys[entry] |= Key{factor.entries[entry].row / stride % size} << shift;
    stride *= size;
  }
  return keys;
}

bool Support::complete(double most_bytes, Work& work) {
  const auto fits_a_key = [&](const Plan::Node& node) { return bits_of(node.scope) <= 64; };
  if (!std::ranges::all_of(plan_.nodes, fits_a_key)) return false;
  while (loops_.size() < plan_.nodes.size()) {
    if (!list_product(static_cast<std::uint32_t>(loops_.size()), most_bytes, work)) return false;
  }
  return true;
}

// A hash join. An accumulator is no part of the join's key: to OR the two halves of the result's key ORs it
// too.
bool Support::list_product(std::uint32_t node, double most_bytes, Work& work) {
  Plan::Node& product = plan_.nodes[node];
  const std::vector<Key> one{0};
  const auto keys_of = [&](std::uint32_t operand) -> const std::vector<Key>& {
    if (operand == Plan::none) return one;
    if (plan_.nodes[operand].is_factor()) keys_[operand] = keys_of_factor(operand);
    return keys_[operand];
  };
  const std::vector<Key>& left_keys = keys_of(product.left);
  const std::vector<Key>& right_keys = keys_of(product.right);
  const std::span<const Rank> left_scope = plan_.nodes[product.left].scope;
  const auto right_scope =
      product.right == Plan::none ? std::span<const Rank>() : plan_.nodes[product.right].scope;
  work.spend(100 + left_keys.size() + 2 * right_keys.size());

  std::vector<Rank> shared;
  std::ranges::set_intersection(left_scope, right_scope, std::back_inserter(shared));
  std::erase_if(shared, [&](Rank rank) {
    return network_.variables[plan_.variables[rank]].is_accumulator &&
           std::ranges::binary_search(product.scope, rank);
  });
  const Projection left_shared(left_scope, shared, *this);
  const Projection right_shared(right_scope, shared, *this);
  const Projection left_kept(left_scope, product.scope, *this);
  const Projection right_kept(right_scope, product.scope, *this);

  KeySet joins{KeyNumbers(work.budget())};
  std::vector<Graph::Edge> edges;
  for (std::uint32_t cell = 0; cell < right_keys.size(); ++cell)
    edges.emplace_back(joins.add(right_shared(right_keys[cell])), cell);
  const Graph partners(joins.keys.size(), edges);

  KeySet cells{KeyNumbers(work.budget(), left_keys.size())};
  Loops loops{{Offsets{}}};
  for (std::uint32_t cell = 0; cell < left_keys.size(); ++cell) {
    const std::uint32_t join = joins.find(left_shared(left_keys[cell]));
    if (join == KeyNumbers::none) continue;
    const std::span<const std::uint32_t> others = partners.targets(join);
    work.spend(3 * others.size());
    if (bytes_ + static_cast<double>(loops.inner.size() + others.size()) * bytes_per_pair > most_bytes)
      return false;
    const Key half = left_kept(left_keys[cell]);
    for (const std::uint32_t other : others)
      loops.inner.push_back({cells.add(half | right_kept(right_keys[other])), cell, other});
  }

  loops.inner.shrink_to_fit();
  bytes_ += static_cast<double>(loops.inner.size() * sizeof(Offsets) + cells.keys.size() * sizeof(double));
  product.cells = static_cast<double>(std::max<std::size_t>(1, cells.keys.size()));
  for (const std::uint32_t operand : {product.left, product.right}) {
    if (operand != Plan::none) keys_[operand] = std::vector<Key>();
  }
  keys_[node] = std::move(cells.keys);
  loops_.push_back(std::move(loops));
  return true;
}

}  // namespace maybelog::count::elimination
