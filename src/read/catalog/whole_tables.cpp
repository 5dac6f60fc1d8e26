#include "read/catalog/whole_tables.hpp"

#include "read/csv/row.hpp"
#include "read/sqlite/sqlite.hpp"
#include "read/text/row_stream.hpp"

namespace maybelog::read {

WholeTable find_csv_table(const std::string& path, std::string predicate, Location location) {
  WholeTable table{find_data_files(path).readable.front(), std::move(predicate)};
  if (table.file.format == DataFormat::sqlite)
    fail(location, path + " is a database", "read it with sqlite_load");
  table.file.format = DataFormat::delimited;
  Notes repeated_later;
  const RowStream stream({open_file(path, nullptr), path, repeated_later});
  CsvRow header;
  for (const char delimiter : {',', ';', '\t', ','}) {  // The first that parts the header, or else the comma
    if (!stream.sample().empty()) header.split(stream.sample(), 0, delimiter);
    if (header.cells.size() > 1 && header.fault == CsvRow::Fault::none) break;
  }
  if (header.fault != CsvRow::Fault::none)
    throw InputError({path, 1}, header.complaint().cause, header.complaint().hint);
  if (header.is_blank()) fail(location, path + " has no header", "its first row must name the columns");
  while (header.cells.size() > 1 && header.cells.back().text.empty()) header.cells.pop_back();
  for (const CsvCell& cell : header.cells) table.headings.push_back(cell.value());
  return table;
}

std::vector<WholeTable> find_sqlite_tables(const std::string& path, Location location) {
  if (!is_sqlite_file(path))
    fail(location, path + " is not an SQLite database", "read a table of text with csv_load");
  const DataFile file = find_data_files(path).readable.front();
  SqlitePool pool;
  std::vector<WholeTable> tables;
  for (const std::string& name : sqlite_tables(path))
    tables.push_back({file, name, sqlite_headings(path, name, pool)});
  return tables;
}

}  // namespace maybelog::read
