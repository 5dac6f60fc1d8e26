// SQLite files, opened read-only.
#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/context.hpp"
#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"
#include "store/table.hpp"

struct sqlite3;

namespace maybelog::read {

/// A new connection parses the whole schema, so one for each table would take quadratic time. Those that are
/// idle wait here. Any thread may use it.
class SqlitePool {
 public:
  using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

  Connection take(const std::string& path);
  void give_back(const std::string& path, Connection connection);

 private:
  std::mutex mutex_;
  std::deque<std::pair<std::string, Connection>> idle_;
};

/// Requires a regular file.
bool is_sqlite_file(const std::string& path);

/// The user's own tables and views, by name.
std::vector<std::string> sqlite_tables(const std::string& path);
std::vector<std::string> sqlite_headings(const std::string& path, const std::string& table, SqlitePool& pool);
/// The table with this name, in any case, or else the only one.
std::string sqlite_table_for(const std::string& path, const std::string& name);

Table read_sqlite(const std::string& path, const std::string& table, const TableRequest& request,
                  SqlitePool& pool, Symbols::Interner& interner, const Drain& drain, Context& context);

}  // namespace maybelog::read
