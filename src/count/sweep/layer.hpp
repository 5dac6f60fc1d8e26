// The distinct states after one step of a sweep, numbered as they came.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "base/budget.hpp"
#include "base/flat_array.hpp"
#include "count/sweep/state.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::sweep {

class Layer {
 public:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  explicit Layer(Budget& budget) : budget_(&budget) { clear(0); }

  std::uint32_t size() const { return static_cast<std::uint32_t>(states_.size()); }
  const State& operator[](std::uint32_t number) const { return states_[number]; }

  /// The number of the state, which is added if it is new.
  std::uint32_t number_of(const State& state) { return find_or_add(state, state.hash()); }

  /// The same, but `number` may be set as late as `flush`. Look-ups in a batch wait for memory together.
  void request(const State& state, std::uint32_t* number) {
    const std::uint32_t hash = state.hash();
    __builtin_prefetch(&slots_[hash & mask_]);
    requests_[request_count_++] = {state, number, hash};
    if (request_count_ == requests_.size()) flush();
  }
  void flush() {
    const std::span<const Request> requests(requests_.data(), std::exchange(request_count_, 0));
    for (const Request& request : requests) {
      __builtin_prefetch(states_.data() + std::min(slots_[request.hash & mask_], size()));
    }
    for (const Request& request : requests) *request.number = find_or_add(request.state, request.hash);
  }

  void clear(std::size_t expected_size) {
    states_.clear();
    rehash(expected_size);
  }

 private:
  /// Slots are small beside states, and a probe that meets another state costs a cache miss.
  static constexpr std::size_t slots_per_state = 4;

  struct Request {
    State state;
    std::uint32_t* number;
    std::uint32_t hash;
  };

  std::uint32_t find_or_add(const State& state, std::uint32_t hash) {
    std::uint32_t slot = hash & mask_;
    for (; slots_[slot] != none; slot = (slot + 1) & mask_) {
      if (states_[slots_[slot]] == state) return slots_[slot];
    }
    slots_[slot] = size();
    states_.push_back(state);
    if (size() > mask_ / 2) [[unlikely]] {
      rehash(size());
    }
    return size() - 1;
  }

  [[gnu::noinline]] void rehash(std::size_t state_count) {
    const std::size_t slot_count = std::bit_ceil(slots_per_state * state_count + 16);
    if (slot_count > slots_.size()) {
      if (slot_count > none / 2) throw Stopped(Stop::memory);
      budget_->check_room(slot_count * sizeof(std::uint32_t));
    }
    mask_ = static_cast<std::uint32_t>(slot_count - 1);
    slots_.clear();
    slots_.resize(slot_count, none);
    Pacer pacer(*budget_);
    for (std::uint32_t number = 0; number < size(); ++number) {
      pacer.step();
      std::uint32_t slot = states_[number].hash() & mask_;
      while (slots_[slot] != none) slot = (slot + 1) & mask_;
      slots_[slot] = number;
    }
  }

  Budget* budget_;
  FlatArray<State> states_;
  FlatArray<std::uint32_t> slots_;
  std::uint32_t mask_ = 0;
  std::array<Request, 32> requests_{};
  std::size_t request_count_ = 0;
};

}  // namespace maybelog::count::sweep
