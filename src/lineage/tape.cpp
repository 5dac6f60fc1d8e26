#include "lineage/tape.hpp"

#include <cassert>
#include <limits>
#include <new>
#include <utility>

namespace maybelog {
namespace {

thread_local Tape* current_tape = nullptr;

}  // namespace

// Node 0 is taken at once, since in a number it means "not recorded".
Tape::Tape()
    : outer_(std::exchange(current_tape, this)), nodes_{{Operation::constant, 0, 0}}, constants_{Number()} {}

Tape::~Tape() {
  current_tape = outer_;
}

bool Tape::is_recording() {
  return current_tape != nullptr;
}

Tape& Tape::current() {
  assert(current_tape != nullptr);
  return *current_tape;
}

Number Tape::add_input(double value) {
  Number input(value);
  input.node_ = record({Operation::input, input_count_++, 0});
  return input;
}

std::uint32_t Tape::node_of(Number number) {
  if (number.is_recorded() || number.is_zero()) return number.node_;
  constants_.push_back(number);
  return record({Operation::constant, static_cast<std::uint32_t>(constants_.size() - 1), 0});
}

std::uint32_t Tape::record(Node node) {
  if (nodes_.size() == std::numeric_limits<std::uint32_t>::max()) throw std::bad_alloc();
  nodes_.push_back(node);
  return static_cast<std::uint32_t>(nodes_.size() - 1);
}

}  // namespace maybelog
