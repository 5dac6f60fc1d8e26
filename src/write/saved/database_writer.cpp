#include "write/saved/database_writer.hpp"

#include <algorithm>

#include "write/saved/word_sorter.hpp"

namespace maybelog::write {
namespace {

using Piece = Batches::Piece;

constexpr std::size_t reading_bytes = 1 << 18;

/// Takes note of a code that has so many rows.
void tally(saved::ColumnHead& column, saved::ColumnHead::Common seen) {
  if (seen.rows == 0) return;
  ++column.distinct;
  column.equal_pairs += std::uint64_t{seen.rows} * seen.rows;
  if (seen.rows <= column.common.back().rows) return;
  column.common.back() = seen;
  for (std::size_t at = column.common.size() - 1; at > 0 && column.common[at - 1].rows < seen.rows; --at)
    std::swap(column.common[at - 1], column.common[at]);
}

}  // namespace

void DatabaseWriter::finish(unsigned rdf_files) {
  saved::Directory directory = batches_.finish(file_);
  directory.table_count = batches_.tables().size();
  directory.rdf_files = batches_.has_blank_nodes() ? rdf_files : 0;
  for (const Gathered& table : batches_.tables()) progress_.total += table.head.rows * table.head.arity;

  std::vector<std::pair<saved::TableHead, std::vector<saved::ColumnHead>>> heads;
  for (const Gathered& table : batches_.tables()) {
    auto& [head, columns] = heads.emplace_back(write_rows(table), 0);
    while (columns.size() < head.arity) columns.push_back(write_index(table, columns.size()));
    const auto is_key = [&](const saved::ColumnHead& column) { return column.distinct == table.head.rows; };
    head.repeats = std::ranges::any_of(columns, is_key) ? 0 : count_repeats(table);
  }
  const saved::Offset place = file_.start_array();
  file_.append_value(directory);
  for (const auto& [head, columns] : heads) {
    file_.append_value(head);
    file_.append_values<saved::ColumnHead>(columns);
  }
  budget_.check();
  file_.finish(place);
}

saved::TableHead DatabaseWriter::write_rows(const Gathered& table) {
  saved::TableHead head = table.head;
  head.cells = write_array(table, &Piece::cells, &Piece::probabilities);
  if (table.has_coins) head.probabilities = write_array(table, &Piece::probabilities, &Piece::choices);
  if (head.choice_count > 0) {
    head.choices = file_.start_array();
    for (const Piece& piece : table.pieces) {
      file_.append(batches_.rows(), piece.choices, piece.runs - piece.choices);
      for (Row row = 0; piece.choices == piece.runs && row < piece.rows; ++row) file_.append_value(no_choice);
    }
  }
  head.runs = write_array(table, &Piece::runs, &Piece::end);
  return head;
}

saved::Offset DatabaseWriter::write_array(const Gathered& table, std::uint64_t Piece::*begin,
                                          std::uint64_t Piece::*end) {
  const saved::Offset place = file_.start_array();
  for (const Piece& piece : table.pieces) {
    budget_.check();
    file_.append(batches_.rows(), piece.*begin, piece.*end - piece.*begin);
  }
  return place;
}

/// Calls `visit(row, bytes)` with the bytes of each row's codes.
template <typename Visit>
void DatabaseWriter::for_each_row(const Gathered& table, const Visit& visit) {
  Row row = 0;
  Pacer pacer(budget_);
  for (const Piece& piece : table.pieces) {
    SpillReader reader(batches_.rows(), piece.cells, piece.probabilities, reading_bytes);
    for (const Row end = row + piece.rows; row < end; ++row, pacer.step())
      visit(row, reader.take(table.head.arity * sizeof(saved::Code)));
  }
}

saved::ColumnHead DatabaseWriter::write_index(const Gathered& table, std::uint32_t column) {
  budget_.report(progress_);
  WordSorter sorter(file_.folder(), memory_bytes_, budget_);
  for_each_row(table, [&](Row row, std::span<const char> codes) {
    saved::Code code = 0;
    std::memcpy(&code, &codes[column * sizeof code], sizeof code);
    sorter.add(saved::IndexEntry{code} << 32 | row);
  });
  saved::ColumnHead head{.index = file_.start_array()};
  saved::ColumnHead::Common current{};
  sorter.finish([&](std::span<const saved::IndexEntry> entries) {
    for (const saved::IndexEntry entry : entries) {
      if (const auto code = static_cast<saved::Code>(entry >> 32); code != current.code)
        tally(head, std::exchange(current, {code, 0}));
      ++current.rows;
    }
    file_.append_values(entries);
    progress_.done += entries.size();
    budget_.report(progress_);
  });
  tally(head, current);
  return head;
}

/// Rows with one hash are taken for repeats. To count one too many costs a little time, and changes no
/// answer.
std::uint64_t DatabaseWriter::count_repeats(const Gathered& table) {
  WordSorter sorter(file_.folder(), memory_bytes_, budget_);
  for_each_row(table, [&](Row /*row*/, std::span<const char> codes) {
    sorter.add(saved::hash(codes.data(), codes.size()));
  });
  std::uint64_t repeats = 0;
  std::optional<std::uint64_t> last;
  sorter.finish([&](std::span<const std::uint64_t> hashes) {
    for (const std::uint64_t hash : hashes) repeats += std::exchange(last, hash) == hash ? 1 : 0;
  });
  return repeats;
}

}  // namespace maybelog::write
