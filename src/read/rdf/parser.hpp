// The four W3C syntaxes of RDF 1.1, by recursive descent.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "base/symbols.hpp"
#include "read/rdf/scanner.hpp"

namespace maybelog::read {

struct RdfSyntax {
  bool is_terse = false;    ///< Turtle or TriG, and not a statement to a line
  bool has_graphs = false;  ///< N-Quads or TriG
};

class RdfParser {
 public:
  /// Gets the subject, the predicate, the object and, if the syntax has any, the graph. It may clear the
  /// symbols.
  using Sink = std::function<void(const std::array<SymbolId, 4>& statement, std::size_t line)>;

  /// A blank node's label means one node only within its file, and so those of later files carry its number.
  RdfParser(RdfSyntax syntax, const std::string& file, unsigned file_number, Symbols& symbols, Sink sink);

  /// Takes what `RdfScanner::start` does. Throws `InputError`.
  void parse(std::string_view lines, std::size_t first_line, RdfScanner::Refill refill = {});

 private:
  /// An IRI or a blank node, as the text of its constant. An id would not outlast a call of the sink.
  using Node = std::string;

  void read_line_statement();
  bool read_directive();
  void read_block();
  void read_graph(Node name);
  /// Returns true if it read a whole graph, whose name it had taken for a subject.
  bool read_triples(bool may_be_graph);
  void read_properties(const Node& subject);
  void read_object(const Node& subject, const Node& predicate);
  /// These two start after the opening bracket.
  void read_bracketed(const Node& node);
  void read_list(Node cell);

  Node read_node(std::string_view role);
  std::string read_iri(std::string_view role);
  std::string read_written_iri();
  std::optional<SymbolId> read_literal();
  SymbolId literal(std::string_view text, std::string_view datatype, std::string_view language);

  Node blank(std::string_view label) const;
  Node fresh_blank();
  void descend();
  SymbolId symbol_of(std::string_view node);
  void emit(const Node& subject, const Node& predicate, SymbolId object, std::size_t line);

  RdfSyntax syntax_;
  unsigned file_number_;
  Symbols& symbols_;
  Sink sink_;
  RdfScanner scanner_;

  std::string base_;
  std::unordered_map<std::string, std::string> prefixes_;
  Node graph_;  // Empty for the default graph
  std::size_t fresh_blanks_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace maybelog::read
