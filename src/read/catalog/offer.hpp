// One table that a file has on offer, and how it is read.
#pragma once

#include <unordered_map>

#include "read/arrow/arrow.hpp"
#include "read/catalog/data_files.hpp"
#include "read/sqlite/sqlite.hpp"
#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"
#include "read/tables/row_sink.hpp"

namespace maybelog::read {

/// By name, the arities that the program uses.
using Demands = std::unordered_map<std::string_view, std::vector<std::uint32_t>>;

/// What the offers share during one round of reading.
struct Reading {
  /// Blank nodes are numbered after those of so many other files.
  unsigned rdf_files_before = 0;
  ArrowOpener open_arrow = nullptr;
  SqlitePool sqlite;
};

struct Offer {
  /// What to ask of it, if it has anything more to give.
  std::optional<TableRequest> request_for(const Demands& wanted, Notes& notes) const;
  Load load(TableRequest asked, Reading& reading, Context& context);
  /// Gives all its rows to the sink, whose symbols are those of `context`. If the program does not settle
  /// their arity, a last column that holds probabilities is taken for them.
  void stream(const Demands& wanted, Reading& reading, RowSink& sink, Context& context);

  DataFile file;
  TableRequest request;  ///< Without arities
  std::string sqlite_table;
  unsigned rdf_number = 0;
  bool is_named_by_program = false;

  std::vector<std::uint32_t> served;  ///< The arities at which the database has its rows
  std::size_t width = 0;              ///< Its columns, once it has been read
  bool was_opened = false;
};

/// The rows of one relation in a file of triples.
struct TripleRelation {
  SymbolId name;
  Table rows{2};
};

/// In the order of their first rows.
std::vector<TripleRelation> split_by_relation(const Table& triples, Pacer pacer);

}  // namespace maybelog::read
