// SQLite files, opened read-only.
#pragma once

#include <string>
#include <vector>

#include "base/context.hpp"
#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"
#include "store/table.hpp"

namespace maybelog::read {

/// Requires a regular file.
bool is_sqlite_file(const std::string& path);

/// The user's own tables and views, by name.
std::vector<std::string> sqlite_tables(const std::string& path);
std::vector<std::string> sqlite_headings(const std::string& path, const std::string& table);
/// The table with this name, in any case, or else the only one.
std::string sqlite_table_for(const std::string& path, const std::string& name);

Table read_sqlite(const std::string& path, const std::string& table, const TableRequest& request,
                  Symbols::Interner& interner, const Drain& drain, Context& context);

}  // namespace maybelog::read
