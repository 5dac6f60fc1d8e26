// The answers of finished slices. Beyond a part of the memory limit they move to temporary files.
#pragma once

#include <map>

#include "base/spill.hpp"
#include "engine/run.hpp"

namespace maybelog {

/// Answers with their probabilities, and how the run that found them ended.
struct Counted {
  GroundQueries queries;
  count::Result result;
};

class SliceAnswers {
 public:
  explicit SliceAnswers(const Budget& budget);

  /// The slices may come in any order, if their numbers tell the right one. Each has its answers sorted.
  void add(std::size_t number, const Counted& slice);
  std::size_t slice_count() const { return slices_.size(); }
  /// Forgets the slices from this number on.
  void drop_from(std::size_t number) { slices_.erase(slices_.lower_bound(number), slices_.end()); }
  /// All of them together, with no lineage. Call it once.
  Counted take();

 private:
  /// Of one group in one slice.
  struct Piece {
    std::size_t group;
    std::size_t size;
    std::uint64_t cells;
    std::uint64_t probabilities;
  };
  struct Finished {
    std::vector<Piece> pieces;
    std::vector<Statistics::Count> counts;
    Stop stopped;
    bool has_all_answers;
  };

  std::string folder_;
  std::size_t most_in_memory_;
  Spill bytes_;
  std::vector<write::AnswerGroup> groups_;  // Without answers
  std::map<std::size_t, Finished> slices_;
};

}  // namespace maybelog
