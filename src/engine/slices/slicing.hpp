// A run that outgrows its memory starts again, a slice of its queries at a time.
//
// Nothing tells beforehand what a slice will derive. So the queries are cut finely, and several parts are
// tried as one slice: fewer after a failure, and more after a slice that was far from failing. A single part
// that fails is cut again. If it cannot be, all that is left runs as a last slice, and gives what a stopped
// run does.
#pragma once

#include "engine/slices/slice_answers.hpp"
#include "rewrite/slices.hpp"

namespace maybelog {

class Slicing {
 public:
  explicit Slicing(Run& run) : run_(run) {}

  /// The answers of a slice, which may be everything. At a limit it returns what it has.
  Counted answer(const rewrite::Slice& slice);
  /// From two to so many parts, or none. Requires a run that has its tables.
  std::vector<rewrite::Slice> cut(const rewrite::Slice& slice, std::size_t most_parts);

  /// Puts the answers in their order, and the run's counts beside those of the methods.
  void sort(Counted& counted);

 private:
  enum class Ending : std::uint8_t { done, too_large, stopped };

  rewrite::Slicer& slicer();
  std::optional<Counted> attempt(const rewrite::Slice& slice, const std::function<bool()>& has_other_way);
  Ending answer_parts(std::span<const rewrite::Slice> parts, unsigned level);
  Ending keep(Counted counted);

  Run& run_;
  /// Cuts are made while a failed model still fills the memory, in case it must be salvaged.
  Budget unlimited_{{.memory = std::numeric_limits<std::size_t>::max()}};
  Context planning_{run_.context().symbols, run_.context().notes, unlimited_, run_.context().workers};
  RuleSet plain_rules_;
  Database database_;
  std::optional<rewrite::Slicer> slicer_;

  std::optional<SliceAnswers> answers_;
  std::uint64_t derivations_ = 0;  // Of the last attempt
};

}  // namespace maybelog
