// The data files that the user has named. None is read until a query needs it.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/context.hpp"
#include "maybelog/options.hpp"
#include "read/arrow/arrow.hpp"
#include "read/catalog/saved_offers.hpp"

namespace maybelog::read {

struct WholeTable;

class Catalog {
 public:
  Catalog();
  ~Catalog();

  // These check that the files exist. They take what the members of `Program` with the same names take.
  void add_facts(std::string_view source, Header header);
  void add_triples(const std::string& path, Header header);
  void add_edb(const std::string& path, Header header);
  void add_whole(const WholeTable& table);
  void add_saved(SavedSource source);
  const std::vector<SavedSource>& saved_sources() const;
  /// Lets `add_facts` take Parquet and Feather files from now on.
  void open_arrow_files_with(ArrowOpener opener);

  /// Whether the file at `path` was named, or has been read. Saved databases do not count. Files that were
  /// only found in a folder do if `counts_unread`.
  bool reads(const std::string& path, bool counts_unread) const;

  /// Adds to `database` the rows of these predicates that no earlier call has added. A fault or a stop
  /// leaves no file half added.
  void load(std::span<const Signature> wanted, Database& database, Context& context);
  /// Gives `database` the saved tables of these predicates. Their rows stay in their files.
  void lay_saved_over(std::span<const Signature> wanted, Database& database, Context& context);
  /// Gives the sink all the rows that `load` has not added, but for those of tables that the program names
  /// itself. Returns how many files their blank nodes are numbered by.
  unsigned stream(std::span<const Signature> used, RowSink& sink, Context& context);
  /// Whether loaded rows with this origin are from such a table.
  bool is_named_by_program(SymbolId file) const;

  /// The names of the predicates on offer, as far as they are known, to suggest for a misspelt one.
  std::vector<std::string> names() const;
  /// Whether a file is yet to be read that may hold any predicate of two arguments.
  bool has_unread_triples() const;

 private:
  struct Entries;
  std::unique_ptr<Entries> entries_;
};

}  // namespace maybelog::read
