// The tables that a program names itself, with ProbLog's `csv_load` and `sqlite_load`. Every column of such a
// table is an argument, and so its rows are certain.
#pragma once

#include <string>
#include <vector>

#include "read/catalog/data_files.hpp"

namespace maybelog::read {

struct WholeTable {
  DataFile file;
  std::string predicate;  ///< In a database, the name of the table too
  std::vector<std::string> headings;
};

// These read the headings alone. Rows are read when a query needs them.
WholeTable find_csv_table(const std::string& path, std::string predicate, Location location);
std::vector<WholeTable> find_sqlite_tables(const std::string& path, Location location);

}  // namespace maybelog::read
