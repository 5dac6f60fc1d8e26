// What stands behind `Program`: the inputs gathered so far.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/facts.hpp"
#include "maybelog/options.hpp"
#include "program/clause.hpp"
#include "read/problog/problog.hpp"

namespace maybelog {

/// The user's inputs, as a run sees them.
struct Inputs {
  std::vector<const Clause*> clauses;
  bool allows_unknown;
  Facts& facts;
  std::shared_ptr<Symbols> symbols;
  Notes& notes;
  std::shared_ptr<const Script> query;  ///< Owns the clauses of a query that is no part of the program
};

class Engine {
 public:
  Engine() = default;
  /// It sees the clauses and facts of `base`, and then its own.
  explicit Engine(std::shared_ptr<Engine> base);

  void add_text(std::string_view text, std::string_view name);
  void add_file(const std::string& path);
  void add_anyburl(const std::string& path);
  void add_query(std::string_view query);
  Facts& facts() { return facts_; }
  Script& script() { return script_; }
  Symbols& symbols() { return *symbols_; }
  const std::shared_ptr<Symbols>& shared_symbols() const { return symbols_; }
  Notes& notes() { return notes_; }
  /// The sources that are programs in ProbLog's syntax, those of the base first.
  std::vector<const Source*> texts() const;

  /// Whether the file at `path` is one of the program's texts, or of its base's.
  bool has_read(const std::string& path) const;

  /// With a `query`, that takes the place of the program's own queries.
  Inputs inputs(std::optional<std::string_view> query);
  /// The same, with a note if there is nothing to answer.
  Inputs inputs_to_answer(std::optional<std::string_view> query, const Options& options);

  /// While this flag is set, reading clauses throws `LimitError`.
  const std::atomic<bool>* interrupt = nullptr;

 private:
  void list_clauses(Inputs& inputs, bool with_queries) const;
  /// Takes in the clauses and tables that `read` gives its sinks: all of them, or none if it throws. The
  /// latest source is the one that it reads.
  void add_clauses(const std::function<void(const read::ClauseSink&, const read::TableSink&)>& read);

  std::shared_ptr<Engine> base_;
  unsigned depth_ = 0;
  std::shared_ptr<Symbols> symbols_ = std::make_shared<Symbols>();
  Notes notes_;
  Script script_;
  std::vector<const Source*> mined_rules_;
  Facts facts_;
};

}  // namespace maybelog
