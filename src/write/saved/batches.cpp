#include "write/saved/batches.hpp"

#include <algorithm>

#include "store/saved/saved_table.hpp"
#include "write/saved/word_sorter.hpp"
#include "write/sort_answers.hpp"

namespace maybelog::write {
namespace {

using saved::Code;

/// A small database needs no temporary file.
constexpr std::size_t small_bytes = 1 << 20;
/// While the constants are merged, each batch holds so many codes in memory.
constexpr std::size_t portion_codes = 1024;
constexpr std::size_t prefetch_distance = 16;

saved::Tag tag_of(SymbolKind kind) {
  return kind == SymbolKind::text   ? saved::Tag::text
         : kind == SymbolKind::real ? saved::Tag::real
                                    : saved::Tag::integer;
}

/// Numbers are sorted apart, since the sort is fast only on texts alone.
FlatArray<SymbolId> in_standard_order(Symbols& symbols) {
  FlatArray<SymbolId> numbers;
  AnswerGroup texts{.signature = {{}, 1}};
  for (const SymbolId id : symbols.all())
    (symbols.kind(id) == SymbolKind::text ? texts.cells : numbers).push_back(id);
  std::sort(numbers.begin(), numbers.end(),
            [&](SymbolId left, SymbolId right) { return symbols.compare(left, right) < 0; });
  texts.size = texts.cells.size();
  sort_group(texts, symbols);
  numbers.append(texts.cells);
  return numbers;
}

}  // namespace

Batches::Batches(const std::string& folder, std::size_t memory_bytes, Budget& budget)
    : folder_(folder),
      memory_bytes_(memory_bytes),
      budget_(budget),
      constants_(folder, small_bytes),
      rows_(folder, small_bytes),
      codes_(folder, small_bytes) {}

void Batches::add(std::string_view predicate, const Table& rows) {
  // Certain rows and uncertain ones cannot share a table, and they keep their order.
  const auto [position, is_new] = latest_.try_emplace({std::string(predicate), rows.arity()});
  if (is_new || (rows.size() > 0 && tables_[position->second].has_coins != rows.has_coins())) {
    position->second = tables_.size();
    tables_.push_back(
        {std::string(predicate), rows.has_coins(), Table(rows.arity()), {.arity = rows.arity()}});
  }
  Gathered& table = tables_[position->second];
  if (table.head.rows + table.pending.size() + rows.size() >= no_row)
    throw Error("a table has more than 4 billion rows");
  const auto first_choice = static_cast<std::uint32_t>(table.head.choice_count);
  table.pending.append(rows, first_choice);
  for (Row row = 0; rows.has_choices() && row < rows.size(); ++row) {
    if (rows.choice(row) != no_choice)
      table.head.choice_count =
          std::max<std::uint64_t>(table.head.choice_count, first_choice + rows.choice(row) + 1);
  }
  pending_bytes_ += rows.bytes();
  budget_.report({"reading the facts", row_count_ += rows.size()});
}

bool Batches::make_room() {
  if (pending_bytes_ + symbols_.bytes() < memory_bytes_) return false;
  spill();
  return true;
}

void Batches::spill() {
  const FlatArray<Code> ranks = spill_constants();
  for (Gathered& table : tables_) {
    if (table.pending.size() > 0) spill_rows(table, ranks);
  }
  pending_bytes_ = 0;
  symbols_.clear();
}

/// Returns the rank of each symbol, by its ordinal.
FlatArray<Code> Batches::spill_constants() {
  Batch batch{.constants_begin = constants_.size()};
  FlatArray<Code> ranks;
  Pacer pacer(budget_);
  const FlatArray<SymbolId> sorted = in_standard_order(symbols_);
  for (std::size_t rank = 0; rank < sorted.size(); ++rank, pacer.step()) {
    if (rank + prefetch_distance < sorted.size()) symbols_.prefetch(sorted[rank + prefetch_distance]);
    const SymbolId id = sorted[rank];
    const auto [kind, bytes] = symbols_.constant(id);
    const auto label = static_cast<std::uint32_t>(bytes.size() << 8) | static_cast<std::uint32_t>(kind);
    constants_.append(&label, sizeof label);
    constants_.append<char>(bytes);
    ranks.resize(std::max<std::size_t>(ranks.size(), Symbols::ordinal(id) + 1), 0);
    ranks[Symbols::ordinal(id)] = batch.constant_count++;
  }
  batch.constants_end = constants_.size();
  batches_.push_back(std::move(batch));
  return ranks;
}

void Batches::spill_rows(Gathered& table, std::span<const Code> ranks) {
  budget_.check();
  const Table rows = std::exchange(table.pending, Table(table.pending.arity()));
  const auto rank_of = [&](SymbolId id) {
    return Symbols::is_small_integer(id) ? SavedCodes::code_of_integer(id) : ranks[Symbols::ordinal(id)];
  };
  const auto put = [&](auto value) { rows_.append(&value, sizeof value); };
  Piece piece{static_cast<std::uint32_t>(batches_.size() - 1), rows.size(), rows_.size()};
  for (const SymbolId cell : rows.cells()) put(rank_of(cell));
  piece.probabilities = rows_.size();
  for (Row row = 0; table.has_coins && row < rows.size(); ++row) put(rows.probability(row));
  piece.choices = rows_.size();
  for (Row row = 0; rows.has_choices() && row < rows.size(); ++row) put(rows.choice(row));
  piece.runs = rows_.size();
  for (const Table::Run& run : rows.runs())
    put(saved::Run{static_cast<Row>(table.head.rows) + run.first_row, rank_of(run.origin.file),
                   run.origin.line});
  piece.end = rows_.size();
  table.head.rows += rows.size();
  table.head.run_count += rows.runs().size();
  table.pieces.push_back(piece);
}

saved::Directory Batches::finish(BlockWriter& file) {
  // The names of the tables get their codes as the rows of one more table.
  Gathered names{"", false, Table(1)};
  for (const Gathered& table : tables_)
    names.pending.add(std::array{symbols_.text(table.predicate)}, no_coin, {symbols_.empty_list()});
  tables_.push_back(std::move(names));
  spill();
  const saved::Directory directory = merge_constants(file);

  std::vector<std::vector<const Piece*>> pieces(batches_.size());
  for (const Gathered& table : tables_) {
    for (const Piece& piece : table.pieces) pieces[piece.batch].push_back(&piece);
  }
  for (std::size_t batch = 0; batch < batches_.size(); ++batch) {
    budget_.report({"numbering the constants", batch, batches_.size()});
    const FlatArray<Code> codes = codes_of(batches_[batch]);
    for (const Piece* piece : pieces[batch]) recode(*piece, codes);
  }
  for (const Piece& piece : tables_.back().pieces) {
    const FlatArray<Code> codes = rows_.read<Code>(piece.cells, piece.rows);
    for (std::size_t table = 0; table < codes.size(); ++table) tables_[table].head.name = codes[table];
  }
  tables_.pop_back();
  return directory;
}

saved::Directory Batches::merge_constants(BlockWriter& file) {
  struct Source {
    SpillReader reader;
    Constant head;
    std::vector<Code> codes;

    void advance() {
      const auto label = reader.take<std::uint32_t>();
      const std::span<const char> bytes = reader.take(label >> 8);
      head = {static_cast<SymbolKind>(label & 0xFF), {bytes.data(), bytes.size()}};
    }
  };
  std::vector<Source> sources;
  for (const Batch& batch : batches_) {
    sources.push_back({{constants_, batch.constants_begin, batch.constants_end,
                        merge_buffer_bytes(memory_bytes_, batches_.size())}});
    sources.back().advance();
  }
  Spill starts(folder_, small_bytes);
  const auto note_start = [&] { starts.append<saved::Offset>(std::array{file.size()}); };
  saved::Directory directory{};
  SymbolKind last_kind = SymbolKind::compound;
  std::string last_bytes;
  Pacer pacer(budget_);
  const auto is_less = [&](std::uint32_t left, std::uint32_t right) {
    return compare(sources[left].head, sources[right].head) < 0;
  };
  merge(sources.size(), is_less, [&](std::uint32_t batch) {
    pacer.step();
    Source& source = sources[batch];
    if (source.head != Constant{last_kind, last_bytes}) {
      if (++directory.constant_count >= Symbols::max_count) throw Error(Symbols::too_many);
      last_kind = source.head.kind;
      last_bytes = source.head.bytes;
      has_blank_nodes_ |= last_kind == SymbolKind::text && last_bytes.starts_with("_:");
      note_start();
      file.append_value(tag_of(last_kind));
      file.append(last_bytes);
    }
    source.codes.push_back(static_cast<Code>(directory.constant_count - 1));
    if (source.codes.size() == portion_codes || source.reader.at_end()) {
      budget_.report({"writing the constants", directory.constant_count});
      batches_[batch].codes.push_back(codes_.size());
      codes_.append<Code>(source.codes);
      source.codes.clear();
    }
    if (source.reader.at_end()) return false;
    return source.advance(), true;
  });
  note_start();
  directory.starts = file.start_array();
  file.append(starts, 0, starts.size());
  return directory;
}

FlatArray<Code> Batches::codes_of(const Batch& batch) const {
  FlatArray<Code> codes;
  for (const std::uint64_t offset : batch.codes) {
    const std::size_t count = std::min(portion_codes, batch.constant_count - codes.size());
    codes_.read(offset, codes.extend(count), count * sizeof(Code));
  }
  return codes;
}

void Batches::recode(const Piece& piece, std::span<const Code> codes) {
  budget_.check();
  FlatArray<Code> cells = rows_.read<Code>(piece.cells, (piece.probabilities - piece.cells) / sizeof(Code));
  for (Code& cell : cells) cell = cell < saved::first_integer ? codes[cell] : cell;
  rows_.overwrite(piece.cells, cells.data(), piece.probabilities - piece.cells);
  FlatArray<saved::Run> runs =
      rows_.read<saved::Run>(piece.runs, (piece.end - piece.runs) / sizeof(saved::Run));
  for (saved::Run& run : runs) run.file = codes[run.file];
  rows_.overwrite(piece.runs, runs.data(), piece.end - piece.runs);
}

}  // namespace maybelog::write
