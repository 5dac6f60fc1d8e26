#include "read/rdf/parser.hpp"

#include <utility>

#include <fmt/core.h>

#include "program/term.hpp"
#include "read/rdf/iri.hpp"
#include "read/rdf/term.hpp"
#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

std::string rdf_term(std::string_view name) {
  return fmt::format("<http://www.w3.org/1999/02/22-rdf-syntax-ns#{}>", name);
}

RdfScanner scanner_for(RdfSyntax syntax, const std::string& file) {
  if (syntax.is_terse) return {file, syntax.has_graphs ? "Turtle or TriG" : "Turtle", ""};
  return {
      file, syntax.has_graphs ? "N-Triples or N-Quads" : "N-Triples",
      "a line is a subject, a predicate, an object and a dot; Turtle must end in .ttl, and N-Quads in .nq"};
}

}  // namespace

RdfParser::RdfParser(RdfSyntax syntax, const std::string& file, unsigned file_number, Symbols& symbols,
                     Sink sink)
    : syntax_(syntax),
      file_number_(file_number),
      symbols_(symbols),
      sink_(std::move(sink)),
      scanner_(scanner_for(syntax, file)) {}

void RdfParser::parse(std::string_view lines, std::size_t first_line, RdfScanner::Refill refill) {
  scanner_.start(lines, first_line, std::move(refill));
  while (scanner_.peek() != 0) {
    if (!syntax_.is_terse) {
      read_line_statement();
    } else if (!read_directive()) {
      read_block();
    }
  }
}

void RdfParser::read_line_statement() {
  const std::size_t line = scanner_.line();
  const Node subject = read_node("a subject");
  const Node predicate = '<' + read_iri("a predicate") + '>';
  const std::optional<SymbolId> value = read_literal();
  const SymbolId object = value ? *value : symbol_of(read_node("an object"));
  graph_ = syntax_.has_graphs && scanner_.peek() != '.' ? read_node("a graph or `.`") : "";
  scanner_.expect(".");
  emit(subject, predicate, object, line);
}

bool RdfParser::read_directive() {
  const bool has_dot = scanner_.is_next("@");
  if (scanner_.accept("@prefix") || scanner_.accept_keyword("prefix", true)) {
    scanner_.peek();
    const std::optional<std::string_view> prefix = scanner_.prefix();
    if (!prefix) scanner_.fail_for_lack_of("a prefix, such as `ex:`");
    std::string name(*prefix);
    prefixes_[std::move(name)] = read_written_iri();
  } else if (scanner_.accept("@base") || scanner_.accept_keyword("base", true)) {
    base_ = read_written_iri();
  } else {
    return false;
  }
  if (has_dot) scanner_.expect(".");
  return true;
}

void RdfParser::read_block() {
  if (syntax_.has_graphs && scanner_.is_next("{")) return read_graph("");
  if (syntax_.has_graphs && scanner_.accept_keyword("graph", true)) {
    if (!scanner_.accept("[")) return read_graph(read_node("the name of a graph"));
    scanner_.expect("]");
    return read_graph(fresh_blank());
  }
  if (!read_triples(syntax_.has_graphs)) scanner_.expect(".");
}

void RdfParser::read_graph(Node name) {
  scanner_.expect("{");
  graph_ = std::move(name);
  while (!scanner_.accept("}")) {
    read_triples(false);
    if (!scanner_.is_next("}")) scanner_.expect(".");
  }
  graph_.clear();
}

bool RdfParser::read_triples(bool may_be_graph) {
  Node subject;
  if (scanner_.accept("(")) {
    may_be_graph = false;
    subject = scanner_.is_next(")") ? rdf_term("nil") : fresh_blank();
    read_list(subject);
  } else if (scanner_.accept("[")) {
    const bool has_properties = !scanner_.is_next("]");
    may_be_graph &= !has_properties;
    subject = fresh_blank();
    read_bracketed(subject);
    if (has_properties && (scanner_.is_next(".") || scanner_.is_next("}"))) return false;
  } else {
    subject = read_node("a subject");
  }
  if (may_be_graph && scanner_.is_next("{")) return read_graph(std::move(subject)), true;
  read_properties(subject);
  return false;
}

void RdfParser::read_properties(const Node& subject) {
  while (true) {
    const Node predicate =
        scanner_.accept_keyword("a") ? rdf_term("type") : '<' + read_iri("a predicate") + '>';
    do {
      read_object(subject, predicate);
    } while (scanner_.accept(","));
    if (!scanner_.is_next(";")) return;
    while (scanner_.accept(";")) {
    }
    if (scanner_.is_next(".") || scanner_.is_next("]") || scanner_.is_next("}")) return;
  }
}

void RdfParser::read_object(const Node& subject, const Node& predicate) {
  const char first = scanner_.peek();
  const std::size_t line = scanner_.line();
  if (!scanner_.accept("[") && !scanner_.accept("(")) {
    const std::optional<SymbolId> value = read_literal();
    return emit(subject, predicate, value ? *value : symbol_of(read_node("an object")), line);
  }
  const Node object = first == '(' && scanner_.is_next(")") ? rdf_term("nil") : fresh_blank();
  emit(subject, predicate, symbol_of(object), line);
  return first == '(' ? read_list(object) : read_bracketed(object);
}

void RdfParser::read_bracketed(const Node& node) {
  descend();
  if (!scanner_.is_next("]")) read_properties(node);
  scanner_.expect("]");
  --depth_;
}

void RdfParser::read_list(Node cell) {
  descend();
  while (!scanner_.accept(")")) {
    read_object(cell, rdf_term("first"));
    Node next = scanner_.is_next(")") ? rdf_term("nil") : fresh_blank();
    emit(cell, rdf_term("rest"), symbol_of(next), scanner_.line());
    cell = std::move(next);
  }
  --depth_;
}

RdfParser::Node RdfParser::read_node(std::string_view role) {
  return scanner_.accept("_:") ? blank(scanner_.label()) : '<' + read_iri(role) + '>';
}

std::string RdfParser::read_iri(std::string_view role) {
  if (scanner_.is_next("<")) return read_written_iri();
  const std::optional<std::string_view> prefix = syntax_.is_terse ? scanner_.prefix() : std::nullopt;
  if (!prefix) scanner_.fail_for_lack_of(role);
  const auto entry = prefixes_.find(std::string(*prefix));
  if (entry == prefixes_.end())
    scanner_.fail("no @prefix declares the prefix " + in_quotes(*prefix), prefix->size() + 1);
  return entry->second + scanner_.local_name();
}

std::string RdfParser::read_written_iri() {
  if (!scanner_.is_next("<")) scanner_.fail_for_lack_of("an IRI between < and >");
  std::string iri = scanner_.iri();
  if (is_absolute(iri)) return iri;
  if (!syntax_.is_terse) scanner_.fail("this IRI has no scheme, such as http:", 1);
  if (!base_.empty()) iri = resolve_iri(iri, base_);
  if (iri.size() > max_symbol_bytes) scanner_.fail("this IRI is longer than 16 MB", 1);
  return iri;
}

std::optional<SymbolId> RdfParser::read_literal() {
  const char first = scanner_.peek();
  if (syntax_.is_terse ? first == '"' || first == '\'' : first == '"' && !scanner_.is_next(R"(""")")) {
    const std::string text = scanner_.string();
    if (scanner_.accept("@")) return literal(text, "", scanner_.language());
    return literal(text, scanner_.accept("^^") ? read_iri("the IRI of a type") : "", "");
  }
  if (!syntax_.is_terse) return std::nullopt;
  if (const std::optional<RdfScanner::Number> number = scanner_.number()) {
    const bool has_exponent = number->spelling.find_first_of("eE") != std::string_view::npos;
    const char* type = number->is_integer ? "integer" : has_exponent ? "double" : "decimal";
    return literal(number->spelling, std::string(xml_schema) + type, "");
  }
  for (const char* truth : {"true", "false"}) {
    if (scanner_.accept_keyword(truth)) return symbols_.text(truth);
  }
  return std::nullopt;
}

SymbolId RdfParser::literal(std::string_view text, std::string_view datatype, std::string_view language) {
  try {
    return literal_symbol(text, datatype, language, symbols_);
  } catch (const Error& error) {
    scanner_.fail(error.what());
  }
}

RdfParser::Node RdfParser::blank(std::string_view label) const {
  return file_number_ <= 1 ? fmt::format("_:{}", label) : fmt::format("_:{}#{}", label, file_number_);
}

// No written label holds a bracket.
RdfParser::Node RdfParser::fresh_blank() {
  return blank(fmt::format("[{}]", ++fresh_blanks_));
}

void RdfParser::descend() {
  if (++depth_ > max_nesting) scanner_.fail("brackets and lists are nested more than 1000 deep");
}

SymbolId RdfParser::symbol_of(std::string_view node) {
  if (node.size() > max_symbol_bytes) scanner_.fail("this IRI is longer than 16 MB");
  return symbols_.text(node);
}

void RdfParser::emit(const Node& subject, const Node& predicate, SymbolId object, std::size_t line) {
  const SymbolId graph =
      syntax_.has_graphs ? symbol_of(graph_.empty() ? std::string_view("default") : graph_) : object;
  sink_({symbol_of(subject), symbol_of(predicate), object, graph}, line);
}

}  // namespace maybelog::read
