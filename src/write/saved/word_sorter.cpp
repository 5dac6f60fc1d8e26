#include "write/saved/word_sorter.hpp"

#include <algorithm>
#include <numeric>

namespace maybelog::write {
namespace {

/// Three digits cover the upper half of a word, and the counts of one stay in the nearest cache.
constexpr unsigned digit_bits = 11;
/// Fewer words are not worth the counts.
constexpr std::size_t few_words = 1024;
constexpr std::size_t words_at_a_time = 1 << 14;

}  // namespace

std::size_t merge_buffer_bytes(std::size_t memory_bytes, std::size_t source_count) {
  return std::clamp<std::size_t>(memory_bytes / 2 / source_count, 1 << 10, 1 << 20);
}

WordSorter::WordSorter(const std::string& folder, std::size_t memory_bytes, Budget& budget)
    : memory_bytes_(memory_bytes),
      run_words_(std::max<std::size_t>(1, memory_bytes / 2 / sizeof(std::uint64_t))),
      budget_(budget),
      runs_(folder, 0) {}

// By radix on the upper halves. Words that share one are few, or came in order.
void WordSorter::sort() {
  if (std::ranges::is_sorted(words_)) return;
  if (words_.size() < few_words) return std::sort(words_.begin(), words_.end());
  scratch_.clear();
  scratch_.extend(words_.size());
  for (unsigned shift = 32; shift < 64; shift += digit_bits) {
    budget_.check();
    const auto digit_of = [&](std::uint64_t word) { return word >> shift & ((1U << digit_bits) - 1); };
    std::array<std::size_t, 1U << digit_bits> places{};
    for (const std::uint64_t word : words_) ++places[digit_of(word)];
    if (places[digit_of(words_[0])] == words_.size()) continue;
    std::exclusive_scan(places.begin(), places.end(), places.begin(), std::size_t{0});
    for (const std::uint64_t word : words_) scratch_[places[digit_of(word)]++] = word;
    std::swap(words_, scratch_);
  }
  for (std::uint64_t* first = words_.begin(); first != words_.end();) {
    std::uint64_t* last =
        std::find_if(first, words_.end(), [&](std::uint64_t word) { return (word ^ *first) >> 32 != 0; });
    if (!std::is_sorted(first, last)) std::sort(first, last);
    first = last;
  }
}

void WordSorter::spill() {
  sort();
  runs_.append<std::uint64_t>(words_);
  words_.clear();
}

void WordSorter::finish(const std::function<void(std::span<const std::uint64_t>)>& visit) {
  if (runs_.size() == 0) return sort(), visit(words_);
  spill();
  words_ = {};
  scratch_ = {};
  const std::uint64_t run_bytes = run_words_ * sizeof(std::uint64_t);
  std::vector<SpillReader> readers;
  std::vector<std::uint64_t> heads;
  for (std::uint64_t begin = 0; begin < runs_.size(); begin += run_bytes) {
    readers.emplace_back(runs_, begin, std::min(begin + run_bytes, runs_.size()),
                         merge_buffer_bytes(memory_bytes_, runs_.size() / run_bytes + 1));
    heads.push_back(readers.back().take<std::uint64_t>());
  }
  const auto is_less = [&](std::uint32_t left, std::uint32_t right) { return heads[left] < heads[right]; };
  merge(readers.size(), is_less, [&](std::uint32_t run) {
    words_.push_back(heads[run]);
    if (words_.size() == words_at_a_time) {
      budget_.check();
      visit(words_);
      words_.clear();
    }
    if (readers[run].at_end()) return false;
    heads[run] = readers[run].take<std::uint64_t>();
    return true;
  });
  visit(words_);
}

}  // namespace maybelog::write
