// From rows to a saved database, within a fixed amount of memory. All that goes to disk is written and read
// in sequence.
#pragma once

#include "write/saved/batches.hpp"

namespace maybelog::write {

class DatabaseWriter {
 public:
  /// No step takes much more than so much memory for its data. The file at `path` stays as it is until the
  /// very end of `finish`.
  DatabaseWriter(const std::string& path, std::size_t memory_bytes, Budget& budget)
      : memory_bytes_(memory_bytes),
        budget_(budget),
        file_(path),
        batches_(file_.folder(), memory_bytes, budget) {}

  read::RowSink& sink() { return batches_; }
  /// The blank nodes are numbered by so many files.
  void finish(unsigned rdf_files);

 private:
  using Gathered = Batches::Gathered;

  saved::TableHead write_rows(const Gathered& table);
  saved::Offset write_array(const Gathered& table, std::uint64_t Batches::Piece::*begin,
                            std::uint64_t Batches::Piece::*end);
  saved::ColumnHead write_index(const Gathered& table, std::uint32_t column);
  std::uint64_t count_repeats(const Gathered& table);
  template <typename Visit>
  void for_each_row(const Gathered& table, const Visit& visit);

  std::size_t memory_bytes_;
  Budget& budget_;
  BlockWriter file_;
  Batches batches_;
  Progress progress_{"indexing"};
};

}  // namespace maybelog::write
