// The rows to be saved, taken in batches that fit in memory.
//
// A batch has symbols of its own. When it is full they are sorted and go to disk, with the rows in terms of
// their ranks. At the end the sorted lists are merged into the dictionary, which tells the code of each rank.
#pragma once

#include <map>

#include "read/tables/row_sink.hpp"
#include "write/saved/block_writer.hpp"

namespace maybelog::write {

class Batches final : public read::RowSink {
 public:
  /// The rows of one table in one batch. Its arrays lie in `rows()`, one after another.
  struct Piece {
    std::uint32_t batch;
    Row rows;
    std::uint64_t cells;
    std::uint64_t probabilities;
    std::uint64_t choices;  ///< Up to the last row that is part of a choice
    std::uint64_t runs;
    std::uint64_t end;
  };
  struct Gathered {
    std::string predicate;
    bool has_coins;
    Table pending;
    saved::TableHead head{};  ///< But for its offsets and its repeats
    std::vector<Piece> pieces;
  };

  /// A batch takes about so much memory.
  Batches(const std::string& folder, std::size_t memory_bytes, Budget& budget);

  Symbols& symbols() override { return symbols_; }
  void add(std::string_view predicate, const Table& rows) override;
  bool make_room() override;

  /// Writes the dictionary, and puts its codes in all the rows. Fills in that part of a directory.
  saved::Directory finish(BlockWriter& file);
  bool has_blank_nodes() const { return has_blank_nodes_; }
  const std::vector<Gathered>& tables() const { return tables_; }
  const Spill& rows() const { return rows_; }

 private:
  struct Batch {
    std::uint64_t constants_begin;
    std::uint64_t constants_end;
    std::uint32_t constant_count;
    std::vector<std::uint64_t> codes;  // By rank, in portions: where each lies in `codes_`
  };

  void spill();
  FlatArray<saved::Code> spill_constants();
  void spill_rows(Gathered& table, std::span<const saved::Code> ranks);
  saved::Directory merge_constants(BlockWriter& file);
  FlatArray<saved::Code> codes_of(const Batch& batch) const;
  void recode(const Piece& piece, std::span<const saved::Code> codes);

  std::string folder_;
  std::size_t memory_bytes_;
  Budget& budget_;
  Symbols symbols_;
  std::vector<Gathered> tables_;
  std::map<std::pair<std::string, std::uint32_t>, std::size_t> latest_;  // The last table of each predicate
  std::size_t pending_bytes_ = 0;
  std::uint64_t row_count_ = 0;
  bool has_blank_nodes_ = false;

  std::vector<Batch> batches_;
  Spill constants_;
  Spill rows_;
  Spill codes_;
};

}  // namespace maybelog::write
