#include "read/catalog/catalog.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include <fmt/core.h>

#include "read/catalog/facts_option.hpp"
#include "read/catalog/whole_tables.hpp"
#include "read/sqlite/sqlite.hpp"
#include "read/tables/text_table.hpp"
#include "read/text/text_file.hpp"

namespace maybelog::read {

/// One table on offer.
struct Offer {
  DataFile file;
  TableRequest request;  // Without arities
  std::string sqlite_table;
  unsigned rdf_number = 0;

  std::vector<std::uint32_t> served;  // The arities at which the database has its rows
  std::size_t width = 0;              // Its columns, once it has been read
  bool was_opened = false;
};

namespace {

/// A pipe's size is unknown. Taking it for large starts it early, with workers to spare.
constexpr std::size_t assumed_pipe_bytes = std::size_t{1} << 30;

/// By name, the arities that the program uses.
using Demands = std::unordered_map<std::string_view, std::vector<std::uint32_t>>;

bool contains(const std::vector<std::uint32_t>& arities, std::size_t arity) {
  return std::ranges::count(arities, arity) > 0;
}

bool is_rdf(DataFormat format) {
  return format == DataFormat::ntriples || format == DataFormat::turtle;
}

void add_rows(Table& table, Table&& rows) {
  if (table.size() == 0) {
    table = std::move(rows);
  } else {
    table.append(rows);
  }
}

/// What to ask of this offer, if it has anything more to give.
std::optional<TableRequest> request_of(const Offer& offer, const Demands& wanted, Notes& notes) {
  TableRequest request = offer.request;
  if (request.holds_triples) {
    request.arities = {3};
    const bool is_needed =
        std::ranges::any_of(wanted, [](const auto& entry) { return contains(entry.second, 2); });
    return is_needed && offer.served.empty() ? std::optional(request) : std::nullopt;
  }
  const auto entry = wanted.find(request.predicate);
  if (entry == wanted.end()) return std::nullopt;
  request.arities = entry->second;
  if (request.names) {
    const std::size_t arity = request.names->arguments.size();
    if (!contains(request.arities, arity)) {
      notes.warn({offer.file.path},
                 fmt::format("the chosen columns give {0}/{1}, but the program uses {0}/{2}",
                             request.predicate, arity, request.arities[0]));
      return std::nullopt;
    }
    request.arities = {static_cast<std::uint32_t>(arity)};
  }
  if (offer.served.empty()) return request;
  const std::optional<std::uint32_t> arity = request.arity_for(offer.width);
  return arity && !contains(offer.served, *arity) && !request.names ? std::optional(request) : std::nullopt;
}

Load load_of(Offer& offer, TableRequest asked, Context& context) {
  const auto open = [&offer, &context, request = std::move(asked)](Symbols::Interner& interner) -> Opened {
    const DataFile& file = offer.file;
    if (file.format == DataFormat::sqlite) {
      return {read_sqlite(file.path, offer.sqlite_table, request, interner, context)};
    }
    if (std::exchange(offer.was_opened, true) && !file.bytes) {
      throw InputError({display_name(file.path)}, "this pipe cannot be read a second time",
                       "save its data in a file");
    }
    TextStream text(open_file(file.path, &context.budget), display_name(file.path), context.notes);
    return open_text_table(std::move(text), file.format, request, offer.rdf_number, context);
  };
  return {offer.file.bytes.value_or(assumed_pipe_bytes), open};
}

struct Relation {
  SymbolId name;
  Table rows{2};
};

/// In the order of their first rows.
std::vector<Relation> split_by_relation(const Table& triples, Pacer pacer) {
  std::vector<Relation> relations;
  std::unordered_map<SymbolId, std::size_t> indexes;
  triples.for_each_origin([&](Row row, Origin origin) {
    pacer.step();
    const Tuple triple = triples.row(row);
    const auto [index, is_new] = indexes.try_emplace(triple[1], relations.size());
    if (is_new) relations.push_back({triple[1]});
    relations[index->second].rows.add(std::array{triple[0], triple[2]}, triples.probability(row), origin);
  });
  return relations;
}

}  // namespace

struct Catalog::Entries {
  void add(DataFile file, TableRequest request) {
    const bool may_be_rdf = is_rdf(file.format) || file.format == DataFormat::any_text;
    offers.push_back({std::move(file), std::move(request), "", may_be_rdf ? ++rdf_count : 0});
  }

  void add_sqlite(const DataFile& file, const FactsOption& option) {
    if (option.predicate) {
      offers.push_back(
          {file, {*option.predicate, {}, option.names}, sqlite_table_for(file.path, *option.predicate)});
      return;
    }
    for (const std::string& table : sqlite_tables(file.path)) offers.push_back({file, {table}, table});
  }

  /// Remarks on what is easily overlooked in a folder: a table that cannot be read, or that is there twice.
  void check_files(const Demands& wanted, Notes& notes) const {
    std::set<std::pair<std::string_view, std::string>> seen;
    for (const Offer& offer : offers) {
      const std::string& path = offer.file.path;
      const std::string place = path.substr(0, path.rfind('/') + 1) + offer.file.stem;
      if (!wanted.contains(offer.request.predicate) || offer.file.stem.empty() || offer.request.names) {
        continue;
      }
      if (seen.emplace(offer.request.predicate, place).second) continue;
      notes.warn({path}, "another file of this name also gives " + offer.request.predicate,
                 "a row that is in both counts as two independent facts");
    }
    for (const DataFile& file : unreadable) {
      const auto is_for_it = [&](const Offer& offer) { return offer.request.predicate == file.stem; };
      if (!wanted.contains(file.stem) || std::any_of(offers.begin(), offers.end(), is_for_it)) continue;
      notes.warn({file.path}, "this file is not read",
                 "tables are read from CSV, TSV, N-Triples, Turtle and SQLite");
    }
  }

  void deliver(Offer& offer, Table rows, Database& database, Context& context) {
    const std::uint32_t arity = rows.arity();
    if (rows.size() == 0 && offer.sqlite_table.empty()) {
      context.notes.add(display_name(offer.file.path) + " has no rows");
    }
    offer.width = arity + (rows.has_coins() ? 1 : 0);
    if (offer.request.holds_triples) {
      keep(split_by_relation(rows, Pacer(context.budget)), context.symbols);
    } else {
      add_rows(database.table({context.symbols.text(offer.request.predicate), arity}), std::move(rows));
    }
    offer.served.push_back(arity);
  }

  void keep(std::vector<Relation> found, const Symbols& symbols) {
    for (Relation& relation : found) {
      const auto [entry, is_new] = relations.try_emplace(relation.name, 2);
      if (is_new) relation_names.emplace_back(symbols.text_of(relation.name));
      add_rows(entry->second, std::move(relation.rows));
    }
  }

  std::vector<Offer> offers;
  std::vector<DataFile> unreadable;
  unsigned rdf_count = 0;
  /// What files of triples held, until a query needs it.
  std::unordered_map<SymbolId, Table> relations;
  std::vector<std::string> relation_names;
};

Catalog::Catalog() : entries_(std::make_unique<Entries>()) {}

Catalog::~Catalog() = default;

void Catalog::add_facts(std::string_view source, Header header) {
  const FactsOption option =
      path_exists(std::string(source)) ? FactsOption{std::string(source)} : parse_facts_option(source);
  for (DataFile& file : find_data_files(option.path)) {
    if (file.format == DataFormat::unreadable) {
      entries_->unreadable.push_back(std::move(file));
    } else if (file.format == DataFormat::sqlite) {
      entries_->add_sqlite(file, option);
    } else if (file.stem.empty() && !option.predicate) {
      throw UsageError(
          printable(fmt::format("--facts {0}: this names no predicate; write --facts PRED={0}", source)));
    } else {
      std::string predicate = option.predicate.value_or(is_rdf(file.format) ? "triple" : file.stem);
      entries_->add(std::move(file), {std::move(predicate), {}, option.names, header});
    }
  }
}

void Catalog::add_triples(const std::string& path, Header header) {
  const TableRequest request{.header = header, .holds_triples = true};
  for (DataFile& file : find_data_files(path)) {
    if (file.format == DataFormat::sqlite) {
      entries_->offers.push_back({file, request, sqlite_table_for(file.path, "triples")});
    } else if (file.format != DataFormat::unreadable) {
      entries_->add(std::move(file), request);
    }
  }
}

void Catalog::add_edb(const std::string& path, Header header) {
  Notes notes;
  const Source source(display_name(path), read_text_file(path, notes));
  const std::vector<EdbTable> tables = read_edb_conf(source);
  std::vector<DataFile> files;
  files.reserve(tables.size());
  for (const EdbTable& table : tables) files.push_back(find_edb_file(table, path));
  for (std::size_t index = 0; index < tables.size(); ++index) {
    entries_->add(std::move(files[index]), {.predicate = tables[index].predicate, .header = header});
  }
}

void Catalog::add_whole(const WholeTable& table) {
  const TableRequest request{table.predicate, {}, ColumnNames{.arguments = table.headings}, Header::yes};
  entries_->offers.push_back(
      {table.file, request, table.file.format == DataFormat::sqlite ? table.predicate : ""});
}

void Catalog::load(std::span<const Signature> wanted, Database& database, Context& context) {
  if (entries_->offers.empty()) return;
  Demands demands;
  for (const Signature each : wanted) demands[context.symbols.text_of(each.name)].push_back(each.arity);
  entries_->check_files(demands, context.notes);

  std::vector<Offer*> offers;
  std::vector<Load> loads;
  for (Offer& offer : entries_->offers) {
    std::optional<TableRequest> request = request_of(offer, demands, context.notes);
    if (!request) continue;
    offers.push_back(&offer);
    loads.push_back(load_of(offer, std::move(*request), context));
  }
  std::vector<Table> tables = run_loads(loads, context);

  for (std::size_t index = 0; index < offers.size(); ++index) {
    entries_->deliver(*offers[index], std::move(tables[index]), database, context);
  }
  for (const Signature signature : wanted) {
    const auto relation = entries_->relations.find(signature.name);
    if (signature.arity != 2 || relation == entries_->relations.end()) continue;
    add_rows(database.table(signature), std::exchange(relation->second, Table(2)));
  }
}

bool Catalog::has_unread_triples() const {
  return std::ranges::any_of(entries_->offers, [](const Offer& offer) {
    return offer.request.holds_triples && offer.served.empty();
  });
}

std::vector<std::string> Catalog::names() const {
  std::vector<std::string> names = entries_->relation_names;
  for (const Offer& offer : entries_->offers) {
    if (!offer.request.holds_triples) names.push_back(offer.request.predicate);
  }
  return names;
}

}  // namespace maybelog::read
