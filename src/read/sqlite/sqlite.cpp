#include "read/sqlite/sqlite.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <memory>

#include <fmt/core.h>
#include <sqlite3.h>

#include "read/tables/cell.hpp"
#include "read/tables/headings.hpp"
#include "read/tables/row_batch.hpp"
#include "read/tables/row_sink.hpp"
#include "read/text/encoding.hpp"

namespace maybelog::read {
namespace {

/// Steps of SQLite's virtual machine between checks of the budget: a view may run long before its first row.
constexpr int steps_between_checks = 10'000;
/// Long enough for another program to finish an ordinary write.
constexpr int lock_wait_milliseconds = 900;

/// A folder may hold more databases than a process may keep open.
constexpr std::size_t max_idle_connections = 64;

[[noreturn]] void refuse_database(const std::string& path, sqlite3* connection) {
  throw InputError({path}, fmt::format("cannot read this database: {}", sqlite3_errmsg(connection)));
}

/// One statement, which has a connection to itself while it lasts.
class Query {
 public:
  Query(const std::string& path, const std::string& sql, SqlitePool& pool, Budget* budget)
      : path_(path), pool_(pool), budget_(budget), connection_(pool.take(path)) {
    sqlite3_progress_handler(connection_.get(), steps_between_checks, budget != nullptr ? must_stop : nullptr,
                             this);
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) fail();
    statement_.reset(statement);
  }

  ~Query() {
    statement_.reset();
    sqlite3_progress_handler(connection_.get(), 0, nullptr, nullptr);
    pool_.give_back(path_, std::move(connection_));
  }

  bool next_row() {
    const int status = sqlite3_step(statement_.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) fail();
    return status == SQLITE_ROW;
  }

  std::vector<std::string> headings() const {
    std::vector<std::string> names(sqlite3_column_count(statement_.get()));
    for (std::size_t column = 0; column < names.size(); ++column) {
      names[column] = sqlite3_column_name(statement_.get(), static_cast<int>(column));
    }
    return names;
  }

  sqlite3_value* value(std::size_t column) const {
    return sqlite3_column_value(statement_.get(), static_cast<int>(column));
  }

 private:
  static int must_stop(void* handle) {
    auto& query = *static_cast<Query*>(handle);
    try {
      query.budget_->check();
    } catch (const Stopped& stopped) {
      query.stop_ = stopped.reason;
    }
    return query.stop_ ? 1 : 0;
  }

  [[noreturn]] void fail() const {
    if (stop_) throw Stopped(*stop_);
    refuse_database(path_, connection_.get());
  }

  std::string path_;
  SqlitePool& pool_;
  Budget* budget_;
  std::optional<Stop> stop_;
  SqlitePool::Connection connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_{nullptr, sqlite3_finalize};
};

/// NULL is the empty text, as in an exported table.
std::string_view text_of(sqlite3_value* value) {
  const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(value));
  return text == nullptr ? "" : std::string_view(text, sqlite3_value_bytes(value));
}

std::string select_all(const std::string& table) {
  std::string sql = "SELECT * FROM \"";
  for (const char byte : table) sql.append(byte == '"' ? 2 : 1, byte);
  return sql + '"';
}

class TableReader {
 public:
  TableReader(const std::string& path, const std::string& table, const TableRequest& request,
              SqlitePool& pool, Context& context)
      : place_{fmt::format("{} (table {})", path, table)},
        symbols_(context.symbols),
        holds_triples_(request.holds_triples),
        query_(path, select_all(table), pool, &context.budget),
        headings_(query_.headings()),
        columns_(columns_under(headings_, request, place_, context.notes)) {}

  Table read(Symbols::Interner& interner, const Drain& drain) {
    Table rows(columns_.arguments.size());
    RowBatch batch(rows, symbols_.text(place_.file), interner);
    for (; query_.next_row(); ++row_number_) {
      batch.start_row(0);
      for (const std::size_t column : columns_.arguments) add_cell(batch, column);
      if (columns_.probability) batch.add_probability(probability_in(*columns_.probability));
      if (!drain || row_number_ % portion_rows != 0) continue;
      batch.flush();
      drain(rows);
    }
    batch.flush();
    return rows;
  }

 private:
  // Text is read as a cell is: a table imported from CSV holds its numbers as text.
  void add_cell(RowBatch& batch, std::size_t column) {
    sqlite3_value* value = query_.value(column);
    const int type = sqlite3_value_type(value);
    const bool is_relation = holds_triples_ && column == columns_.arguments[1];
    if (type == SQLITE_INTEGER && !is_relation) {
      return batch.add_symbol(symbols_.integer(sqlite3_value_int64(value)));
    }
    if (type == SQLITE_FLOAT && !is_relation && std::isfinite(sqlite3_value_double(value))) {
      return batch.add_symbol(symbols_.real(sqlite3_value_double(value)));
    }
    if (type == SQLITE_BLOB) {
      fail(column, {"a blob is no constant", "leave the column out, or read a view with hex() of it"});
    }
    const std::string_view text = text_of(value);
    if (text.size() > max_symbol_bytes) fail(column, {"this text is longer than 16 MB", ""});
    if (valid_utf8_length(text) != text.size()) fail(column, {in_quotes(text) + " is not UTF-8 text", ""});
    batch.add_cell(batch.keep(std::string(text)), is_relation);
  }

  double probability_in(std::size_t column) const {
    sqlite3_value* value = query_.value(column);
    const bool is_real = sqlite3_value_type(value) == SQLITE_FLOAT;
    const double real = is_real ? sqlite3_value_double(value) : 0;
    if (0 < real && real <= 1) return real;
    // SQLite's own text has 15 digits, which would make 1 of a real just above it.
    const std::string text = is_real ? fmt::format("{}", real) : std::string(text_of(value));
    const std::optional<double> probability = cell_probability(text);
    if (!probability) fail(column, probability_complaint(text));
    return *probability;
  }

  [[noreturn]] void fail(std::size_t column, const Complaint& complaint) const {
    throw InputError(
        place_,
        fmt::format("row {}, column {}: {}", row_number_, in_quotes(headings_[column]), complaint.cause),
        complaint.hint);
  }

  Place place_;
  Symbols& symbols_;
  bool holds_triples_;
  Query query_;
  std::vector<std::string> headings_;
  Columns columns_;
  std::size_t row_number_ = 1;
};

}  // namespace

SqlitePool::Connection SqlitePool::take(const std::string& path) {
  {
    const std::lock_guard lock(mutex_);
    const auto entry = std::ranges::find_if(idle_, [&](const auto& each) { return each.first == path; });
    if (entry != idle_.end()) {
      Connection connection = std::move(entry->second);
      idle_.erase(entry);
      return connection;
    }
  }
  sqlite3* opened = nullptr;
  // SQLite would take `file:...` for a URI with options.
  const std::string plain_path = path.starts_with('/') ? path : "./" + path;
  const int status =
      sqlite3_open_v2(plain_path.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  Connection connection(opened, sqlite3_close);
  if (status != SQLITE_OK) refuse_database(path, opened);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  // Views may then use JSON, full-text search and R-trees. No function with side effects is there to call.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 1, nullptr);
  sqlite3_busy_timeout(opened, lock_wait_milliseconds);
  return connection;
}

void SqlitePool::give_back(const std::string& path, Connection connection) {
  const std::lock_guard lock(mutex_);
  if (idle_.size() == max_idle_connections) idle_.pop_front();
  idle_.emplace_back(path, std::move(connection));
}

bool is_sqlite_file(const std::string& path) {
  constexpr std::array<char, 16> magic{"SQLite format 3"};
  std::array<char, magic.size()> start{};
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  return file != nullptr && std::fread(start.data(), start.size(), 1, file.get()) == 1 && start == magic;
}

std::vector<std::string> sqlite_tables(const std::string& path) {
  SqlitePool pool;
  Query query(path,
              "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' "
              "ORDER BY name",
              pool, nullptr);
  std::vector<std::string> names;
  while (query.next_row()) names.emplace_back(text_of(query.value(0)));
  return names;
}

std::vector<std::string> sqlite_headings(const std::string& path, const std::string& table,
                                         SqlitePool& pool) {
  return Query(path, select_all(table), pool, nullptr).headings();
}

std::string sqlite_table_for(const std::string& path, const std::string& name) {
  const std::vector<std::string> tables = sqlite_tables(path);
  std::string list;
  for (const std::string& table : tables) {
    if (tables.size() == 1 || lower_case(table) == lower_case(name)) return table;
    list += (list.empty() ? "it has " : ", ") + in_quotes(table);
  }
  throw InputError({path}, "this database has no table " + in_quotes(name), list);
}

Table read_sqlite(const std::string& path, const std::string& table, const TableRequest& request,
                  SqlitePool& pool, Symbols::Interner& interner, const Drain& drain, Context& context) {
  return TableReader(path, table, request, pool, context).read(interner, drain);
}

}  // namespace maybelog::read
