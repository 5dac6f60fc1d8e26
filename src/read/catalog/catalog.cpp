#include "read/catalog/catalog.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include <fmt/core.h>

#include "read/catalog/facts_option.hpp"
#include "read/catalog/whole_tables.hpp"
#include "read/sqlite/sqlite.hpp"
#include "read/text/text_file.hpp"

namespace maybelog::read {

namespace {

void add_rows(Table& table, Table&& rows) {
  if (table.size() == 0) {
    table = std::move(rows);
  } else {
    table.append(rows);
  }
}

Demands demands_of(std::span<const Signature> wanted, const Symbols& symbols) {
  Demands demands;
  for (const Signature each : wanted) demands[symbols.text_of(each.name)].push_back(each.arity);
  return demands;
}

}  // namespace

struct Catalog::Entries {
  /// If the whole folder `feeds_one` predicate, or triples, any file in it may be meant.
  void skip(std::vector<SkippedFile> files, bool feeds_one) {
    for (SkippedFile& file : files) {
      file.is_surely_data |= feeds_one;
      skipped.push_back(std::move(file));
    }
  }

  void add(DataFile file, TableRequest request) {
    if (file.format == DataFormat::saved)
      throw InputError({file.path}, "this is a saved database, and not a table", "name it with --facts");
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

  void add_saved(SavedSource source) {
    const auto has_blank_nodes = [](const Offer& offer) {
      return offer.rdf_number > 0 && !offer.served.empty();
    };
    const auto is_same = [&](const SavedSource& other) {
      return other.file->identity() == source.file->identity();
    };
    if (source.file->rdf_files() > 0 && std::ranges::none_of(saved.sources(), is_same) &&
        (saved.rdf_files() > 0 || std::ranges::any_of(offers, has_blank_nodes)))
      sharing_blank_nodes.push_back(source.file->path());
    saved.add(std::move(source));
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
    for (const std::string& path : sharing_blank_nodes) {
      notes.warn({path}, "its blank nodes are taken for those with the same labels in the data before it",
                 "save all the RDF files in one database");
    }
    for (const SkippedFile& file : skipped) {
      if (file.is_surely_data || wanted.contains(file.stem))
        notes.warn({file.path}, fmt::format("this is not read: it is {}", file.format.name),
                   file.format.remedy);
    }
  }

  void deliver(Offer& offer, Table rows, Database& database, Context& context) {
    const std::uint32_t arity = rows.arity();
    if (rows.size() == 0 && offer.sqlite_table.empty()) {
      context.notes.add(display_name(offer.file.path) + " has no rows");
    }
    if (offer.is_named_by_program && rows.size() > 0) program_files.push_back(rows.origin(0).file);
    offer.width = has_graphs(offer.file.format) ? 4 : arity + (rows.has_coins() ? 1 : 0);
    if (offer.request.holds_triples) {
      keep(split_by_relation(rows, Pacer(context.budget)), context.symbols);
    } else {
      add_rows(database.table({context.symbols.text(offer.request.predicate), arity}), std::move(rows));
    }
    offer.served.push_back(arity);
  }

  void keep(std::vector<TripleRelation> found, const Symbols& symbols) {
    for (TripleRelation& relation : found) {
      const auto [entry, is_new] = relations.try_emplace(relation.name, 2);
      if (is_new) relation_names.emplace_back(symbols.text_of(relation.name));
      add_rows(entry->second, std::move(relation.rows));
    }
  }

  std::vector<Offer> offers;
  std::vector<SkippedFile> skipped;
  std::vector<std::string> edb_confs;
  ArrowOpener open_arrow = nullptr;
  unsigned rdf_count = 0;
  std::vector<SymbolId> program_files;
  SavedOffers saved;
  std::vector<std::string> sharing_blank_nodes;
  /// What files of triples held, until a query needs it.
  std::unordered_map<SymbolId, Table> relations;
  std::vector<std::string> relation_names;
};

Catalog::Catalog() : entries_(std::make_unique<Entries>()) {}

Catalog::~Catalog() = default;

void Catalog::add_facts(std::string_view source, Header header) {
  const FactsOption option =
      path_exists(std::string(source)) ? FactsOption{std::string(source)} : parse_facts_option(source);
  DataFiles files = find_data_files(option.path, entries_->open_arrow != nullptr);
  entries_->skip(std::move(files.skipped), option.predicate.has_value());
  for (DataFile& file : files.readable) {
    if (file.format == DataFormat::sqlite) {
      entries_->add_sqlite(file, option);
    } else if (file.format == DataFormat::saved) {
      if (option.names)
        throw InputError({file.path}, "a saved database has no headings to choose columns by");
      add_saved({std::make_shared<const SavedFile>(file.path), option.predicate});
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
  DataFiles files = find_data_files(path);
  entries_->skip(std::move(files.skipped), true);
  for (DataFile& file : files.readable) {
    if (file.format == DataFormat::sqlite) {
      entries_->offers.push_back({file, request, sqlite_table_for(file.path, "triples")});
    } else {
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
    entries_->add(std::move(files[index]), {.predicate = tables[index].predicate,
                                            .header = header,
                                            .is_vlog = true,
                                            .delimiter = tables[index].delimiter});
  }
  entries_->edb_confs.push_back(path);
}

void Catalog::add_whole(const WholeTable& table) {
  const TableRequest request{table.predicate, {}, ColumnNames{.arguments = table.headings}, Header::yes};
  entries_->offers.push_back(
      {table.file, request, table.file.format == DataFormat::sqlite ? table.predicate : ""});
  entries_->offers.back().is_named_by_program = true;
}

void Catalog::add_saved(SavedSource source) {
  entries_->add_saved(std::move(source));
}

const std::vector<SavedSource>& Catalog::saved_sources() const {
  return entries_->saved.sources();
}

void Catalog::open_arrow_files_with(ArrowOpener opener) {
  entries_->open_arrow = opener;
}

bool Catalog::reads(const std::string& path, bool counts_unread) const {
  const auto is_it = [&](const std::string& other) { return is_same_file(other, path); };
  return std::ranges::any_of(entries_->edb_confs, is_it) ||
         std::ranges::any_of(entries_->offers, [&](const Offer& offer) {
           return (counts_unread || offer.was_opened || !offer.file.is_in_folder) && is_it(offer.file.path);
         });
}

void Catalog::load(std::span<const Signature> wanted, Database& database, Context& context) {
  if (entries_->offers.empty() && saved_sources().empty()) return;
  const Demands demands = demands_of(wanted, context.symbols);
  entries_->check_files(demands, context.notes);

  Reading reading{entries_->saved.rdf_files(), entries_->open_arrow};
  std::vector<Offer*> offers;
  std::vector<Load> loads;
  for (Offer& offer : entries_->offers) {
    std::optional<TableRequest> request = offer.request_for(demands, context.notes);
    if (!request) continue;
    offers.push_back(&offer);
    loads.push_back(offer.load(std::move(*request), reading, context));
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

void Catalog::lay_saved_over(std::span<const Signature> wanted, Database& database, Context& context) {
  if (!saved_sources().empty())
    entries_->saved.lay_over(demands_of(wanted, context.symbols), database, context);
}

unsigned Catalog::stream(std::span<const Signature> used, RowSink& sink, Context& context) {
  const Demands demands = demands_of(used, context.symbols);
  entries_->check_files(demands, context.notes);
  for (const std::string& name : entries_->relation_names) {
    const Table& rows = entries_->relations.at(context.symbols.text(name));
    if (rows.size() > 0) copy_rows(name, rows, context.symbols, sink, context.budget);
  }
  entries_->saved.stream(sink, context);
  Reading reading{entries_->saved.rdf_files(), entries_->open_arrow};
  Context passing{sink.symbols(), context.notes, context.budget, context.workers};
  for (Offer& offer : entries_->offers) {
    if (offer.served.empty() && !offer.is_named_by_program) offer.stream(demands, reading, sink, passing);
  }
  return entries_->saved.rdf_files() + entries_->rdf_count;
}

bool Catalog::is_named_by_program(SymbolId file) const {
  return std::ranges::count(entries_->program_files, file) > 0;
}

bool Catalog::has_unread_triples() const {
  return std::ranges::any_of(entries_->offers, [](const Offer& offer) {
    return offer.request.holds_triples && offer.served.empty();
  });
}

std::vector<std::string> Catalog::names() const {
  std::vector<std::string> names = entries_->saved.names();
  names.insert(names.end(), entries_->relation_names.begin(), entries_->relation_names.end());
  for (const Offer& offer : entries_->offers) {
    if (!offer.request.holds_triples) names.push_back(offer.request.predicate);
  }
  return names;
}

}  // namespace maybelog::read
