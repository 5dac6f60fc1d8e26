#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace maybelog {

/// Union-find over the numbers from 0, in which the least member stands for its set.
class DisjointSets {
 public:
  void reset(std::size_t size) {
    parents_.resize(size);
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  std::uint32_t first(std::uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(std::uint32_t one, std::uint32_t other) {
    one = first(one);
    other = first(other);
    parents_[std::max(one, other)] = std::min(one, other);
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace maybelog
