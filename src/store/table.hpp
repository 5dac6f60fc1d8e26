// The facts that users give. Rows stay in the order given, repeats included: each is its own coin.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/flat_array.hpp"
#include "program/term.hpp"
#include "store/distribution.hpp"

namespace maybelog {

using Row = std::uint32_t;
using Tuple = std::span<const SymbolId>;

/// Stands for the probability of a row that was given none, and so has no coin.
inline constexpr double no_coin = 2;
/// Stands for the choice of a row that is independent of all others.
inline constexpr std::uint32_t no_choice = std::numeric_limits<std::uint32_t>::max();

/// Where a row was written. `file` is an interned name; a `line` of 0 means that the file has no lines.
struct Origin {
  SymbolId file{};
  std::uint32_t line = 0;
};

class Table {
 public:
  /// Rows from consecutive lines of one file.
  struct Run {
    Origin origin_of(Row row) const {
      return {origin.file, origin.line == 0 ? 0 : origin.line + (row - first_row)};
    }

    Row first_row;
    Origin origin;
  };

  explicit Table(std::uint32_t arity) : arity_(arity) {}

  std::uint32_t arity() const { return arity_; }
  Row size() const { return size_; }
  Tuple cells() const { return cells_; }
  Tuple row(Row row) const { return {cells_.data() + std::size_t{row} * arity_, arity_}; }

  bool has_coins() const { return !probabilities_.empty(); }
  bool has_choices() const { return !choices_.empty(); }
  /// Every row from this one on has a coin.
  Row end_of_certain() const { return end_of_certain_; }
  double probability(Row row) const { return has_coins() ? probabilities_[row] : no_coin; }
  std::uint32_t choice(Row row) const { return row < choices_.size() ? choices_[row] : no_choice; }
  std::size_t bytes() const;
  std::span<const Run> runs() const { return runs_; }
  Origin origin(Row row) const;
  /// Calls `visit(row, origin(row))` for each row in turn, without searching.
  template <typename Visit>
  void for_each_origin(const Visit& visit) const {
    const Run* run = runs_.begin();
    for (Row row = 0; row < size_; ++row) {
      if (run + 1 != runs_.end() && run[1].first_row == row) ++run;
      visit(row, run->origin_of(row));
    }
  }

  /// Rows of one `choice`, in any tables, exclude each other.
  void add(Tuple row, double probability, Origin origin, std::uint32_t choice = no_choice);
  /// Adds `count` rows from consecutive lines. `probabilities` has one for each row, or none.
  void add_rows(std::size_t count, Tuple cells, std::span<const double> probabilities, Origin first);
  /// Adds the rows of a table of the same arity, with its choices numbered from `first_choice`.
  void append(const Table& other, std::uint32_t first_choice = 0);
  /// Makes it the file of every row.
  void set_file(SymbolId file);

  /// What was measured, and at how many rows. Only store/statistics touches it.
  struct Measures {
    Row repeats = 0;
    Row repeats_at = 0;
    std::vector<Distribution> columns;
    Row columns_at = 0;
  };
  mutable Measures measures;

 private:
  std::uint32_t arity_;
  Row size_ = 0;
  Row end_of_certain_ = 0;
  FlatArray<SymbolId> cells_;
  FlatArray<double> probabilities_;   // Empty while no row has a coin
  FlatArray<std::uint32_t> choices_;  // Up to the last row that is part of a choice
  FlatArray<Run> runs_;
};

class SavedTable;

/// A table for each predicate that has given facts. Further rows may stay in saved databases.
class Database {
 public:
  using SavedTables = std::vector<std::shared_ptr<const SavedTable>>;

  /// Makes the table if there is none: an empty table still defines its predicate. Tables never move.
  Table& table(Signature signature);
  const Table* find(Signature signature) const;
  /// Takes the table that `owner` has, without copying it, in place of any that was there.
  void share(Signature signature, const Database& owner);
  void share(Signature signature, std::shared_ptr<Table> table);
  /// In the order in which they were made.
  const std::vector<Signature>& signatures() const { return signatures_; }

  /// Requires that the predicate has a table, if only an empty one.
  void add_saved(Signature signature, std::shared_ptr<const SavedTable> table);
  const SavedTables& saved(Signature signature) const;
  bool has_saved() const { return !saved_.empty(); }
  /// For whoever needs the rows in memory: they no longer count as saved.
  SavedTables take_saved(Signature signature);

 private:
  std::unordered_map<Signature, std::shared_ptr<Table>, SignatureHash> tables_;
  std::vector<Signature> signatures_;
  std::unordered_map<Signature, SavedTables, SignatureHash> saved_;
};

}  // namespace maybelog
