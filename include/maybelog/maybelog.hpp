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
#include "maybelog/circuit.hpp"
#include "maybelog/error.hpp"
#include "maybelog/explanation.hpp"
#include "maybelog/options.hpp"
#include "maybelog/tasks.hpp"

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
  /// file, an SQLite file or a saved database.
  void add_facts(std::string_view source, Header header = Header::detect);
  /// Rows of head, relation, tail and an optional probability.
  void add_triples(const std::string& path, Header header = Header::detect);
  /// Rules mined by AnyBURL, each with one coin for all its groundings.
  void add_anyburl(const std::string& path);
  /// The tables that a VLog `edb.conf` names.
  void add_edb(const std::string& path, Header header = Header::detect);
  /// A fact for each row. `probabilities` has one for each, or none if they are certain. Those of these rows
  /// that agree in their first `key` values exclude each other.
  void add_rows(std::string_view predicate, const std::vector<std::vector<Value>>& rows,
                const std::vector<double>& probabilities = {}, std::optional<std::size_t> key = {});
  /// Reads `stream` to its end, and leaves it to the caller to release. Throws `LimitError` at a limit.
  void add_table(std::string_view predicate, ArrowArrayStream& stream, const TableColumns& columns = {},
                 const Options& options = {});
  /// An atom to query, or a rule to add and whose head to query.
  void add_query(std::string_view query);

  /// Stores the facts of all the tables and rows that were added, as a database that `add_facts` opens
  /// without reading it. The clauses settle the arities, and are not stored. Throws `Error` if the file
  /// cannot be written, and `LimitError`; any file at `path` then stays as it was.
  void save(const std::string& path, const Options& options = {});

  /// A program that shares all that this one has, now or later. What is added to it leaves this one as it
  /// was. Several threads may each use a branch while nothing is added to this program.
  Program branch(std::string_view text = {}) const;

  /// Answers the program's own queries.
  Answers answer(const Options& options = {});
  /// Answers this atom or rule alone, and leaves the program as it was.
  Answers query(std::string_view query, const Options& options = {});

  // Each of these four is about the program's own queries, or about `query` alone if there is one.

  /// Each answer's most probable proofs and the coins that it depends on most, or why it has no proof.
  Explanation explain(std::optional<std::string_view> query = {}, const Options& options = {},
                      const Detail& detail = {});
  /// Text for another tool. Throws `Error` if it would be too large, and `LimitError`.
  std::string export_as(Export format, std::optional<std::string_view> query = {},
                        const Options& options = {});
  /// The graph that `options.collapse` leads to, on the rules as they were written. Throws `LimitError`.
  TriggerGraph trigger_graph(std::optional<std::string_view> query = {}, const Options& options = {});
  /// The inputs are the probabilities written on the facts and then on the rules of each predicate in
  /// `inputs`, given as `name` or `name/arity`. After them comes one for each instance and value of an
  /// `nn(...)` clause that the query reaches. Throws `LimitError`.
  Circuit compile(std::optional<std::string_view> query, const std::vector<std::string>& inputs,
                  const Options& options = {});

  // At a limit these five return what they have, and throw `LimitError` if that is nothing. Without any
  // query, `mpe` and `sample` list the heads of the coins that came up.

  /// The most probable world in which the evidence holds.
  Optimum mpe(std::optional<std::string_view> query = {}, const Options& options = {});
  /// The most probable joint values of the queried atoms, with all else summed out.
  Optimum map(std::optional<std::string_view> query = {}, const Options& options = {});
  /// `count` worlds, which `options.seed` settles.
  Samples sample(std::size_t count, std::optional<std::string_view> query = {}, const Options& options = {});
  /// The decisions of greatest expected utility, given the evidence.
  Optimum decide(const Options& options = {});
  /// The values of the `t(...)` probabilities that make the examples likeliest. The program stays as it was.
  Learnt learn(const Examples& examples, const Options& options = {});

  /// The warnings and remarks since the last call, ready to show to a user.
  std::vector<std::string> take_notes();

 private:
  friend struct Internals;
  explicit Program(std::shared_ptr<Engine> engine);

  std::shared_ptr<Engine> engine_;
};

}  // namespace maybelog
