// Exact probabilistic Datalog.
//
//     maybelog::Program program("0.5::edge(a,b). 0.6::edge(b,c)."
//                               "path(X,Y) :- edge(X,Y). path(X,Y) :- path(X,Z), edge(Z,Y).");
//     for (const maybelog::Answer& answer : program.query("path(a,X)"))
//       std::cout << answer.atom << ' ' << answer.probability << '\n';
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "maybelog/answers.hpp"
#include "maybelog/error.hpp"
#include "maybelog/explanation.hpp"
#include "maybelog/options.hpp"

namespace maybelog {

class Engine;

/// Rules and facts, gathered from any number of places, and the questions asked of them.
///
/// Tables are read when a query first needs them, and then serve every later query. Any call may throw
/// `InputError` or `UsageError`. One thread at a time may use a program.
class Program {
 public:
  Program();
  explicit Program(std::string_view text);
  Program(Program&&) noexcept;
  Program& operator=(Program&&) noexcept;
  ~Program();

  /// Clauses in ProbLog's syntax. Messages call them `name`.
  void add_text(std::string_view text, std::string_view name = "<text>");
  /// A `.dlog` file in VLog's syntax, or any other in ProbLog's. `-` is standard input.
  void add_file(const std::string& path);
  /// `PATH`, `PRED=PATH`, `PRED(a,b)=PATH` or `p::PRED(a,b)=PATH`: a table, a folder of tables, an RDF
  /// file or an SQLite file.
  void add_facts(std::string_view source, Header header = Header::detect);
  /// Rows of head, relation, tail and an optional probability.
  void add_triples(const std::string& path, Header header = Header::detect);
  /// Rules mined by AnyBURL, each guarded by one coin.
  void add_anyburl(const std::string& path);
  /// The tables that a VLog `edb.conf` names.
  void add_edb(const std::string& path, Header header = Header::detect);
  /// An atom to query, or a rule to add and whose head to query.
  void add_query(std::string_view query);

  /// Answers the program's own queries.
  Answers answer(const Options& options = {});
  /// Answers this atom or rule alone, and leaves the program as it was.
  Answers query(std::string_view query, const Options& options = {});

  // Each of these three is about the program's own queries, or about `query` alone if there is one.

  /// Each answer's most probable proofs and the coins that it depends on most, or why it has no proof.
  Explanation explain(std::optional<std::string_view> query = {}, const Options& options = {},
                      const Detail& detail = {});
  /// Text for another tool. Throws `Error` if it would be too large, and `LimitError`.
  std::string export_as(Export format, std::optional<std::string_view> query = {},
                        const Options& options = {});
  /// The graph that `options.collapse` leads to, on the rules as they were written. Throws `LimitError`.
  TriggerGraph trigger_graph(std::optional<std::string_view> query = {}, const Options& options = {});

  /// The warnings and remarks since the last call, ready to show to a user.
  std::vector<std::string> take_notes();

 private:
  std::unique_ptr<Engine> engine_;
};

}  // namespace maybelog
