// A program's given facts: the tables that it holds, the files that it may read, and those of its base.
#pragma once

#include <mutex>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "base/context.hpp"
#include "read/catalog/catalog.hpp"
#include "store/table.hpp"

namespace maybelog {

/// What a run reads.
struct Tables {
  /// Puts the saved rows of a predicate in memory, where more than joins can read them.
  void load_saved(Signature signature, Context& context);

  Database database;
  std::uint32_t choice_count = 0;
  /// The names that files offer, read or not.
  std::vector<std::string> file_names;
};

/// Any number of branches may call `load` on one base at once.
class Facts {
 public:
  using Signatures = std::unordered_set<Signature, SignatureHash>;

  explicit Facts(Facts* base = nullptr) : base_(base) {}

  read::Catalog& catalog() { return catalog_; }
  /// The choices of `rows` are numbered from 0 to `choice_count - 1`.
  void add(Database rows, std::uint32_t choice_count);
  /// Says that the rows with this origin are clauses of the program.
  void mark_as_program(SymbolId file) { program_files_.insert(file); }
  /// Defines the predicates of this name, whatever their arity, and gives them no rows.
  void add_empty(SymbolId name) { empty_names_.push_back(name); }
  /// Warns if a rule takes the last column of this table for a probability, as it would be in a file.
  void expect_whole(Signature signature) { certain_tables_.insert(signature); }

  /// Reads what files hold of these predicates, unless that has been done, and returns the tables. They are
  /// shared with this object, unless both it and its base have rows for one.
  Tables load(std::span<const Signature> wanted, Context& context);
  /// Gives the sink every row that is no part of the program, from here and from the base, and loads none.
  /// Returns how many files their blank nodes are numbered by.
  unsigned stream(std::vector<Signature> used, read::RowSink& sink, Context& context);
  /// Here and in the base.
  std::vector<read::SavedSource> saved_sources() const;
  /// As `Catalog::reads`, here or in the base.
  bool reads(const std::string& path, bool counts_unread) const {
    return catalog_.reads(path, counts_unread) || (base_ != nullptr && base_->reads(path, counts_unread));
  }

  /// Those given to `add_empty`, here or in the base.
  std::vector<SymbolId> empty_names() const;
  /// Makes `load` throw `TablesLeftBehind` for any predicate with one of these names but those in `sent`.
  void leave_behind(std::vector<std::string> file_names, Signatures sent);

 private:
  std::unique_lock<std::timed_mutex> lock(Budget& budget);
  void lay_over(Tables& tables, Signature signature) const;
  void refuse_left_behind(std::span<const Signature> wanted, const Symbols& symbols) const;
  void warn_of_last_columns(std::span<const Signature> wanted, Context& context) const;

  Facts* base_;
  std::timed_mutex loading_;
  Database database_;
  std::uint32_t choice_count_ = 0;
  read::Catalog catalog_;
  std::vector<SymbolId> empty_names_;
  std::unordered_set<SymbolId> program_files_;
  Signatures certain_tables_;
  Signatures sent_;
  std::vector<std::string> names_left_behind_;
};

}  // namespace maybelog
