// Opens any bytes as a saved database, and reads all of it in every way. Checksums would stop nearly every
// input at the door, so each is also tried with its checksums mended.
#pragma once

#include <cstring>
#include <filesystem>
#include <fstream>

#include <unistd.h>

#include "require.hpp"
#include "store/saved/saved_table.hpp"

namespace maybelog::fuzz {

/// Makes the header and the checksums fit the blocks, if the header says where those end.
inline std::string with_checksums_mended(std::string bytes) {
  saved::Header header{};
  if (bytes.size() < sizeof header) return bytes;
  std::memcpy(&header, bytes.data(), sizeof header);
  if (header.checksums < sizeof header || header.checksums > bytes.size()) return bytes;
  bytes.resize(header.checksums);
  for (std::uint64_t start = 0; start < header.checksums; start += saved::block_bytes) {
    const std::uint64_t begin = std::max<std::uint64_t>(start, sizeof header);
    const std::uint64_t end = std::min(start + saved::block_bytes, header.checksums);
    const std::uint64_t checksum =
        saved::hash(bytes.data() + begin, end - begin, start / saved::block_bytes) ^ header.identity;
    bytes.append(reinterpret_cast<const char*>(&checksum), sizeof checksum);
  }
  header.file_bytes = bytes.size();
  header.checksum = saved::hash(&header, offsetof(saved::Header, checksum));
  std::memcpy(bytes.data(), &header, sizeof header);
  return bytes;
}

inline void read_saved_table(const SavedTable& table, Symbols& symbols) {
  // A table of no columns may claim any number of rows.
  constexpr Row most_rows = 100'000;
  table.distributions();
  if (table.size() > most_rows) return;
  Budget budget;
  const std::shared_ptr<const Table> rows = table.loaded(symbols, budget);
  require(rows->size() == table.size(), "rows were lost");
  for (Row row = 0; row < rows->size(); ++row) {
    const Row found = table.find(rows->row(row));
    require(found == no_row || std::ranges::equal(rows->row(found), rows->row(row)), "another row was found");
    for (std::uint32_t column = 0; column < table.arity(); ++column) {
      const SymbolId value = rows->row(row)[column];
      require(symbols.compare(value, value) == 0 && symbols.kind(value) != SymbolKind::compound,
              "a strange cell");
      for (const SavedTable::Stretch stretch : table.find_between(column, value, {}, symbols))
        require(stretch.begin <= stretch.end && stretch.end <= table.size(), "a stretch is out of range");
      table.find(column, table.value_at(column, row), row);
    }
  }
}

inline void read_saved(std::string_view input) {
  const std::string path =
      std::filesystem::temp_directory_path() / ("maybelog-fuzz-" + std::to_string(getpid()));
  for (const std::string& bytes : {std::string(input), with_checksums_mended(std::string(input))}) {
    std::ofstream(path, std::ios::binary) << bytes;
    try {
      SavedFile::is_at(path);
      const auto file = std::make_shared<const SavedFile>(path);
      Symbols symbols;
      symbols.text("a");
      const SavedCodes codes(file, symbols);
      symbols.text("b");
      symbols.real(0.5);
      for (const SavedFile::Entry& entry : file->tables())
        read_saved_table(SavedTable(codes, entry), symbols);
    } catch (const InputError& error) {
      require_safe(error);
    }
    std::filesystem::remove(path);
  }
}

}  // namespace maybelog::fuzz
