// An external merge sort of 64-bit words.
#pragma once

#include <functional>
#include <vector>

#include "base/budget.hpp"
#include "base/spill.hpp"

namespace maybelog::write {

class WordSorter {
 public:
  /// It takes about so much memory, and keeps the rest in files in the folder.
  WordSorter(const std::string& folder, std::size_t memory_bytes, Budget& budget);

  void add(std::uint64_t word) {
    if (words_.size() == run_words_) spill();
    words_.push_back(word);
  }
  /// Gives all the words in rising order, some at a time. Call it once.
  void finish(const std::function<void(std::span<const std::uint64_t>)>& visit);

 private:
  void sort();
  void spill();

  std::size_t memory_bytes_;
  std::size_t run_words_;
  Budget& budget_;
  FlatArray<std::uint64_t> words_;
  FlatArray<std::uint64_t> scratch_;
  Spill runs_;
};

/// Merges sorted sources: calls `take(source)` on the one that is least by `is_less`, for as long as it says
/// that the source has more.
template <typename IsLess, typename Take>
void merge(std::size_t source_count, const IsLess& is_less, const Take& take) {
  std::vector<std::uint32_t> heap(source_count);
  for (std::uint32_t source = 0; source < source_count; ++source) heap[source] = source;
  std::ranges::sort(heap, is_less);
  while (!heap.empty()) {
    if (!take(heap[0])) {
      heap[0] = heap.back();
      heap.pop_back();
    }
    for (std::size_t at = 0, child = 1; child < heap.size(); at = child, child = 2 * at + 1) {
      if (child + 1 < heap.size() && is_less(heap[child + 1], heap[child])) ++child;
      if (!is_less(heap[child], heap[at])) break;
      std::swap(heap[at], heap[child]);
    }
  }
}

/// For each of so many sources, which share the memory.
std::size_t merge_buffer_bytes(std::size_t memory_bytes, std::size_t source_count);

}  // namespace maybelog::write
