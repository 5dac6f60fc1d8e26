// What stands behind `Program`: the inputs gathered so far.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "count/count.hpp"
#include "maybelog/answers.hpp"
#include "maybelog/options.hpp"
#include "program/clause.hpp"
#include "read/catalog.hpp"
#include "read/problog.hpp"
#include "store/table.hpp"

namespace maybelog {

/// The user's inputs, as a run sees them.
struct Inputs {
  std::vector<const Clause*> clauses;
  bool allows_unknown;
  Database& database;
  read::Catalog& catalog;
  std::shared_ptr<Symbols> symbols;
  Notes& notes;
  std::shared_ptr<const Script> query;  ///< Owns the clauses of a query that is no part of the program
};

class Engine {
 public:
  void add_text(std::string_view text, std::string_view name);
  void add_file(const std::string& path);
  void add_anyburl(const std::string& path);
  void add_query(std::string_view query);
  read::Catalog& catalog() { return catalog_; }
  Notes& notes() { return notes_; }

  /// With a `query`, that takes the place of the program's own queries.
  Inputs inputs(std::optional<std::string_view> query);
  /// The same, with a note if there is nothing to answer.
  Inputs inputs_to_answer(std::optional<std::string_view> query, const Options& options);
  Answers answer(std::optional<std::string_view> query, const Options& options,
                 std::optional<count::Method> forced_method = {});

 private:
  /// Takes in the clauses that `read` gives its sink: all of them, or none if it throws. The latest
  /// source is the one that it reads.
  void add_clauses(const std::function<void(const read::ClauseSink&)>& read);

  std::shared_ptr<Symbols> symbols_ = std::make_shared<Symbols>();
  Notes notes_;
  Script script_;
  Database database_;
  std::uint32_t choice_count_ = 0;
  read::Catalog catalog_;
};

}  // namespace maybelog
