// The distinct states after one step of a sweep, numbered as they came.
#pragma once

#include <array>
#include <span>

#include "base/key_numbers.hpp"
#include "count/sweep/state.hpp"

namespace maybelog::count::sweep {

class Layer {
 public:
  static constexpr std::uint32_t none = KeyNumbers::none;

  explicit Layer(Budget& budget) : numbers_(budget) {}

  std::uint32_t size() const { return numbers_.size(); }
  const State& operator[](std::uint32_t number) const { return states_[number]; }

  /// The number of the state, which is added if it is new.
  std::uint32_t number_of(const State& state) { return find_or_add(state, state.hash()); }

  /// The same, but `number` may be set as late as `flush`. Look-ups in a batch wait for memory together.
  void request(const State& state, std::uint32_t* number) {
    const std::uint64_t hash = state.hash();
    numbers_.prefetch(hash);
    requests_[request_count_++] = {state, number, hash};
    if (request_count_ == requests_.size()) flush();
  }
  void flush() {
    for (const Request& request : std::span(requests_).first(std::exchange(request_count_, 0))) {
      *request.number = find_or_add(request.state, request.hash);
    }
  }

  void clear(std::size_t expected_size) {
    states_.clear();
    numbers_.clear(expected_size);
  }

 private:
  struct Request {
    State state;
    std::uint32_t* number;
    std::uint64_t hash;
  };

  std::uint32_t find_or_add(const State& state, std::uint64_t hash) {
    const std::uint32_t number =
        numbers_.find_or_add(hash, [&](std::uint32_t old) { return states_[old] == state; });
    if (number == states_.size()) states_.push_back(state);
    return number;
  }

  KeyNumbers numbers_;
  FlatArray<State> states_;
  std::array<Request, 32> requests_{};
  std::size_t request_count_ = 0;
};

}  // namespace maybelog::count::sweep
