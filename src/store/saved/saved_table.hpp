// The rows of one table of a saved database, in the symbols of this process. Joins read them where they lie.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "base/budget.hpp"
#include "store/index.hpp"
#include "store/saved/saved_file.hpp"

namespace maybelog {

/// Between the codes of a file and the symbols of a process.
class SavedCodes {
 public:
  SavedCodes(const std::shared_ptr<const SavedFile>& file, Symbols& symbols)
      : file_(file), attachment_(symbols.attach(file)), count_(file->size()) {}

  const SavedFile& file() const { return *file_; }
  SymbolId symbol_of(saved::Code code) const {
    if (code >= saved::first_integer)
      return Symbols::small_integer(code - saved::first_integer + saved::least_integer);
    file_->require(code < count_, "a constant is missing");
    return attachment_.id_of(code);
  }
  /// Nothing if no row can have the symbol.
  std::optional<saved::Code> code_of(SymbolId symbol) const {
    if (Symbols::is_small_integer(symbol)) return code_of_integer(symbol);
    const std::optional<std::uint32_t> own = attachment_.own_number(symbol);
    return own ? own : attachment_.older_number(symbol);
  }
  static saved::Code code_of_integer(SymbolId small) {
    return saved::first_integer +
           static_cast<saved::Code>(Symbols::small_integer_of(small) - saved::least_integer);
  }

 private:
  std::shared_ptr<const SavedFile> file_;
  const Attachment& attachment_;
  std::uint32_t count_;
};

/// Any thread may call any member, and any may throw `InputError` for a damaged file.
class SavedTable {
 public:
  /// Places in the index of a column, which lists the rows by their values there.
  struct Stretch {
    Row size() const { return end - begin; }

    std::uint32_t column = 0;
    Row begin = 0;
    Row end = 0;
  };

  /// To look a further column up costs as much as to read so many rows.
  static constexpr Row few_places = 8;

  SavedTable(const SavedCodes& codes, const SavedFile::Entry& entry)
      : codes_(codes), file_(codes.file()), head_(entry.head), columns_(entry.columns) {}

  const SavedCodes& codes() const { return codes_; }
  std::uint32_t arity() const { return static_cast<std::uint32_t>(head_.arity); }
  Row size() const { return static_cast<Row>(head_.rows); }
  /// Either all its rows have coins, or none has.
  bool has_coins() const { return head_.probabilities != 0; }
  bool has_choices() const { return head_.choices != 0; }
  std::uint32_t choice_count() const { return static_cast<std::uint32_t>(head_.choice_count); }
  std::uint64_t repeats() const { return head_.repeats; }
  std::vector<Distribution> distributions() const;

  SymbolId cell(Row row, std::uint32_t column) const {
    return codes_.symbol_of(file_.element<saved::Code>(head_.cells, row * head_.arity + column));
  }
  double probability(Row row) const;

  /// The rows with a value. It is found soonest if it lies a little after the place `hint`.
  Stretch find(std::uint32_t column, SymbolId value, Row hint = 0) const;
  /// The rows with values from one up to another in the standard order: small integers, and the others.
  std::array<Stretch, 2> find_between(std::uint32_t column, std::optional<SymbolId> from,
                                      std::optional<SymbolId> to, const Symbols& symbols) const;
  Row row_at(std::uint32_t column, Row place) const {
    const auto row = static_cast<Row>(entry_at(column, place));
    file_.require(row < size(), "an index names a row that is missing");
    return row;
  }
  /// For a walk along an index, whose rows lie scattered: starts to load the row that is a few places on.
  [[gnu::always_inline]] void prefetch_after(std::uint32_t column, Row place) const {
    if (size() - place <= prefetch_distance) return;
    Row row = 0;  // The lower half of an entry, which comes first
    std::memcpy(&row, file_.unchecked<saved::IndexEntry>(columns_[column].index, place + prefetch_distance),
                sizeof row);
    if (row < size()) __builtin_prefetch(file_.unchecked<saved::Code>(head_.cells, row * head_.arity));
  }
  SymbolId value_at(std::uint32_t column, Row place) const {
    return codes_.symbol_of(code_at(column, place));
  }
  /// A row that holds the tuple, or `no_row`.
  Row find(Tuple tuple) const;

  /// Adds these rows to a table in memory, with the choices numbered from 0.
  void load(Row begin, Row end, Table& table, const Symbols& symbols, Budget& budget) const;
  /// All its rows in memory. They are loaded once.
  std::shared_ptr<Table> loaded(const Symbols& symbols, Budget& budget) const;

 private:
  static constexpr Row prefetch_distance = 8;

  saved::IndexEntry entry_at(std::uint32_t column, Row place) const {
    return file_.element<saved::IndexEntry>(columns_[column].index, place);
  }
  saved::Code code_at(std::uint32_t column, Row place) const {
    return static_cast<saved::Code>(entry_at(column, place) >> 32);
  }
  void check_choices(const Table& table) const;

  SavedCodes codes_;
  const SavedFile& file_;
  saved::TableHead head_;
  std::vector<saved::ColumnHead> columns_;
  mutable std::mutex loading_;
  mutable std::shared_ptr<Table> loaded_;
};

}  // namespace maybelog
