#include "count/diagrams/diagram.hpp"

#include <limits>
#include <utility>

namespace maybelog::count {
namespace {

constexpr Diagrams::Edge unknown = std::numeric_limits<Diagrams::Edge>::max();
constexpr std::size_t first_table_size = 512;
constexpr std::size_t most_nodes = std::size_t{1} << 30;
/// With more nodes than this, each step waits for main memory.
constexpr std::size_t nodes_in_cache = std::size_t{1} << 16;

std::size_t hash(std::uint64_t first, std::uint64_t second, std::uint64_t third = 0) {
  return (first * 0x9E3779B97F4A7C15U + second * 0xC2B2AE3D27D4EB4FU + third * 0x165667B19E3779F9U) >> 32;
}

}  // namespace

Diagrams::Diagrams(std::vector<std::uint32_t> choice_ends, Work& work)
    : choice_ends_(std::move(choice_ends)), work_(work) {
  nodes_.push_back({static_cast<std::uint32_t>(choice_ends_.size()), never, never, never});
  grow();
}

Diagrams::Edge Diagrams::make(std::uint32_t level, Edge low, Edge high) {
  const std::uint32_t end = choice_ends_[level];
  const Edge exit = end > level + 1 && this->level(low) < end ? node(low).exit : low;
  if (high == exit) return low;
  const Edge sign = low & 1;
  const Node wanted{level, low ^ sign, high ^ sign, exit ^ sign};
  const std::size_t mask = unique_.size() - 1;
  std::size_t slot = hash(level, wanted.low, wanted.high) & mask;
  for (; unique_[slot] != 0; slot = (slot + 1) & mask) {
    const Node& found = nodes_[unique_[slot]];
    if (found.level == level && found.low == wanted.low && found.high == wanted.high) {
      return 2 * unique_[slot] + sign;
    }
  }
  const auto index = static_cast<std::uint32_t>(nodes_.size());
  unique_[slot] = index;
  nodes_.push_back(wanted);
  if (2 * nodes_.size() > unique_.size()) grow();
  return 2 * index + sign;
}

void Diagrams::grow() {
  if (nodes_.size() >= most_nodes) throw Stopped(Stop::memory);
  const std::size_t size = std::max(first_table_size, 2 * unique_.size());
  unique_ = {};
  work_.budget().check_room(size * sizeof(std::uint32_t) + size / 2 * sizeof(Known));
  step_cost_ = nodes_.size() < nodes_in_cache ? 3 : 8;

  unique_.resize(size, 0);
  for (std::uint32_t index = 1; index < nodes_.size(); ++index) {
    std::size_t slot = hash(nodes_[index].level, nodes_[index].low, nodes_[index].high) & (size - 1);
    while (unique_[slot] != 0) slot = (slot + 1) & (size - 1);
    unique_[slot] = index;
    work_.spend(1);
  }
  for (const Known& result : std::exchange(known_, FlatArray<Known>(size / 2, {never, never, never}))) {
    known(result.left, result.right) = result;
  }
}

Diagrams::Known& Diagrams::known(Edge left, Edge right) {
  return known_[hash(left, right) & (known_.size() - 1)];
}

/// Puts the operands in order, and gives their conjunction if that takes no work.
Diagrams::Edge Diagrams::look_up(Edge& left, Edge& right) {
  if (left > right) std::swap(left, right);
  if (left == never || left == negation(right)) return never;
  if (left == always || left == right) return right;
  const Known& result = known(left, right);
  return result.left == left && result.right == right ? result.conjunction : unknown;
}

// The usual recursion, on a stack of its own: a diagram may have millions of levels.
Diagrams::Edge Diagrams::conjunction(Edge left, Edge right) {
  frames_.clear();
  while (true) {
    Edge result = look_up(left, right);
    if (result == unknown) {
      work_.spend(step_cost_);
      const Node first = node(left);
      const Node second = node(right);
      const std::uint32_t top = std::min(first.level, second.level);
      const auto high = [&](Edge edge, const Node& node) {
        if (node.level == top) return node.high;
        return node.level < choice_ends_[top] ? node.exit : edge;
      };
      frames_.push_back({left, right, high(left, first), high(right, second), top, unknown});
      if (first.level == top) left = first.low;
      if (second.level == top) right = second.low;
      continue;
    }
    for (; !frames_.empty() && frames_.back().low != unknown; frames_.pop_back()) {
      const Frame& frame = frames_.back();
      result = make(frame.level, frame.low, result);
      known(frame.left, frame.right) = {frame.left, frame.right, result};
    }
    if (frames_.empty()) return result;
    frames_.back().low = result;
    left = frames_.back().left_high;
    right = frames_.back().right_high;
  }
}

}  // namespace maybelog::count
