// Runs a plan as nested loops over indexes. It only reads the model, so many joins run at once; and it keeps
// its loops in an array, so it can pause when its batch is full, however large the join.
#pragma once

#include <cstdint>
#include <vector>

#include "base/context.hpp"
#include "reason/ground/plan.hpp"
#include "store/saved/saved_table.hpp"

namespace maybelog::reason {

/// Threads write to neighbouring batches and joins all the time, so no two may share this much memory: a pair
/// of cache lines, which processors fetch together.
inline constexpr std::size_t private_bytes = 128;

/// Rule instances on their way into the model. Each array has so many entries for each.
struct alignas(private_bytes) Batch {
  std::size_t size() const { return hashes.size(); }
  void clear();

  std::uint32_t rule = 0;
  FlatArray<SymbolId> heads;
  FlatArray<std::uint32_t> hashes;  ///< Of the heads
  FlatArray<bool> certain;          ///< It needs no coin, and its body is certain
  FlatArray<Row> bodies;            ///< The rows at the recorded positions
  FlatArray<SymbolId> groundings;   ///< The values that pick its coin
};

class alignas(private_bytes) Join {
 public:
  /// `ranges` has the rows to use for each position in the body. The plan must outlive the join.
  void start(const Plan& plan, std::span<const RowRange> ranges, const Model& model);
  /// Replaces the batch with the next instances.
  void fill(Batch& batch, Context& context);

  bool is_finished() const { return is_finished_; }

 private:
  /// The state of an open loop.
  struct Cursor {
    const Loop* loop = nullptr;
    RowRange range;
    const SymbolId* cells = nullptr;
    Row next = 0;                 // The row to try next
    SavedTable::Stretch stretch;  // What is left of the rows with a key, in a saved table
    Row hint = 0;                 // Where the search for its first column last ended
    std::int64_t next_integer = 0;
    std::uint64_t tries_left = 0;  // For a built-in
  };

  void open(const Loop& loop, Cursor& cursor, Context& context);
  const Loop& shortest(const Loop& loop) const;
  std::uint32_t key_hash(const Loop& loop) const;
  bool advance(Cursor& cursor, Context& context);
  bool matches(const Cursor& cursor, Row row);
  SavedTable::Stretch find_saved(const Loop& loop, Row& hint) const;
  bool advance_saved(const Loop& loop, Cursor& cursor);
  void open_builtin(const Loop& loop, Cursor& cursor, const Symbols& symbols);
  bool advance_builtin(const Loop& loop, Cursor& cursor, Symbols& symbols);
  /// Returns whether the rule's other instances of this head would add nothing: this one is certain, or each
  /// needs only the rule's one coin.
  bool emit(Batch& batch);

  /// An atom of the body whose row is recorded.
  struct Recorded {
    std::uint32_t position;
    const Relation* relation;
  };

  const Plan* plan_ = nullptr;
  const Choice* choice_ = nullptr;
  std::vector<Recorded> recorded_;
  std::vector<SymbolId> values_;
  std::vector<RowRange> ranges_;  // By position in the body
  std::vector<Row> rows_;         // Likewise: the row last matched
  std::vector<Cursor> cursors_;   // From the outermost loop inwards
  std::size_t depth_ = 0;         // How many loops are open
  bool is_finished_ = true;
  std::uint32_t steps_taken_ = 0;
};

}  // namespace maybelog::reason
