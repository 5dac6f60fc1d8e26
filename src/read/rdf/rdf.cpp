// N-Triples and N-Quads have a statement to a line, so they are read in parallel, as a table is. Most lines
// of a knowledge graph are three IRIs without escapes, which already are the texts of their constants; every
// other line goes to the parser. Turtle and TriG must be read from their start.
#include "read/rdf/rdf.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "read/tables/cell.hpp"
#include "read/tables/row_batch.hpp"
#include "read/tables/row_sink.hpp"
#include "read/text/byte_vector.hpp"

namespace maybelog::read {
namespace {

bool has_scheme(const char* iri) {
  const auto is_letter = [](char byte) { return 'a' <= byte && byte <= 'z'; };
  return is_letter(*iri) && *std::find_if_not(iri, iri + sizeof(ByteVector), is_letter) == ':';
}

/// The absolute IRI without escapes that starts at `start` in a chunk, with its brackets, or nothing.
std::string_view plain_iri(const char* start) {
  if (*start != '<' || !has_scheme(start + 1)) return {};
  for (const char* at = start + 1;; at += sizeof(ByteVector)) {
    const ByteVector bytes = load_bytes(at);
    const std::uint64_t stops =
        top_bits(((bytes >= 0) & (bytes <= ' ')) | (bytes == '>') | (bytes == '<') | (bytes == '"') |
                 (bytes == '\\') | (bytes == '^') | (bytes == '`') | ((bytes >= '{') & (bytes <= '}')));
    if (stops == 0) continue;
    const char* stop = at + __builtin_ctzll(stops);
    return *stop == '>' ? std::string_view(start, stop + 1 - start) : std::string_view();
  }
}

std::optional<std::array<std::string_view, 3>> plain_triple(const char* at) {
  std::array<std::string_view, 3> iris;
  for (std::string_view& iri : iris) {
    iri = plain_iri(at);
    if (iri.empty()) return std::nullopt;
    at += iri.size();
    if (*at == ' ' || *at == '\t') ++at;
  }
  return at[0] == '.' && at[1] == '\n' ? std::optional(iris) : std::nullopt;
}

class StatementLines final : public ChunkReader {
 public:
  StatementLines(RowStream stream, RdfSyntax syntax, unsigned file_number, Symbols& symbols)
      : stream_(std::move(stream)),
        syntax_(syntax),
        file_(symbols.text(stream_.name())),
        file_number_(file_number),
        symbols_(symbols) {}

  bool take(Chunk& chunk) override { return stream_.take(chunk); }

  void parse(const Chunk& chunk, Symbols::Interner& interner, Table& rows) const override {
    RowBatch batch(rows, file_, interner);
    RdfParser parser(syntax_, stream_.name(), file_number_, symbols_,
                     [&](const std::array<SymbolId, 4>& statement, std::size_t line) {
                       batch.start_row(line);
                       for (const SymbolId term : std::span(statement).first(rows.arity()))
                         batch.add_symbol(term);
                     });
    std::size_t number = chunk.first_line;
    for (std::string_view rest = chunk.text(); !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find('\n') + 1);
      if (const auto iris = rows.arity() == 3 ? plain_triple(line.data()) : std::nullopt) {
        batch.start_row(number);
        for (const std::string_view iri : *iris) batch.add_text(iri);
      } else {
        parser.parse(line, number);
      }
      rest.remove_prefix(line.size());
    }
    batch.flush();
  }

 private:
  RowStream stream_;
  RdfSyntax syntax_;
  SymbolId file_;
  unsigned file_number_;
  Symbols& symbols_;
};

void read_terse(RowStream& stream, RdfSyntax syntax, unsigned file_number, Table& rows, const Drain& drain,
                Context& context) {
  const SymbolId file = context.symbols.text(stream.name());
  RdfParser parser(
      syntax, stream.name(), file_number, context.symbols,
      [&](const std::array<SymbolId, 4>& statement, std::size_t line) {
        constexpr Row rows_between_checks = 1024;  // One line may hold millions of triples.
        if (rows.size() % rows_between_checks == 0) context.budget.check();
        rows.add(std::span(statement).first(rows.arity()), no_coin, {file, static_cast<std::uint32_t>(line)});
        if (drain && rows.size() == portion_rows) drain(rows);
      });
  Chunk chunk;
  Chunk spare;
  parser.parse("", 1, [&] {
    context.budget.check();
    if (!stream.take(spare)) return std::string_view();
    std::swap(chunk, spare);
    return chunk.text();
  });
}

/// 4 only where the program asks for the graph.
std::uint32_t arity_of_statements(const std::string& file, RdfSyntax syntax, const TableRequest& request,
                                  Notes& notes) {
  if (request.names) {
    throw InputError({file}, "an RDF file has no columns to choose",
                     fmt::format("write --facts {}=FILE", request.predicate));
  }
  const auto is_asked = [&](std::uint32_t arity) { return std::ranges::count(request.arities, arity) > 0; };
  if (syntax.has_graphs && is_asked(4)) {
    if (is_asked(3)) notes.add(fmt::format("{0} gives {1}/4 and nothing of {1}/3", file, request.predicate));
    return 4;
  }
  if (is_asked(3) || request.arities.empty()) return 3;
  throw InputError({file},
                   fmt::format("an RDF file gives {0}/3, but the program uses {0}/{1}", request.predicate,
                               request.arities[0]),
                   "its arguments are subject, predicate and object; N-Quads and TriG can add the graph");
}

}  // namespace

std::optional<RdfSyntax> rdf_syntax_shown_by(std::string_view first_lines) {
  while (!first_lines.empty()) {
    const std::size_t end = first_lines.find('\n');
    const std::string_view line = trimmed(first_lines.substr(0, end));
    first_lines.remove_prefix(end + 1);
    if (line.empty() || line[0] == '#') continue;
    const std::string word = lower_case(line.substr(0, line.find_first_of(" \t")));
    const bool is_directive = word == "@prefix" || word == "@base" || word == "prefix" || word == "base";
    if (is_directive && line.find('<') != std::string_view::npos)
      return RdfSyntax{.is_terse = true, .has_graphs = true};
    if ((line[0] == '<' || line.starts_with("_:")) && line.ends_with('.'))
      return RdfSyntax{.has_graphs = true};
    break;
  }
  return std::nullopt;
}

Opened open_rdf(RowStream stream, RdfSyntax syntax, const TableRequest& request, unsigned file_number,
                const Drain& drain, Context& context) {
  Opened opened{Table(arity_of_statements(stream.name(), syntax, request, context.notes))};
  if (syntax.is_terse) {
    read_terse(stream, syntax, file_number, opened.rows, drain, context);
  } else {
    opened.rest = std::make_unique<StatementLines>(std::move(stream), syntax, file_number, context.symbols);
  }
  return opened;
}

}  // namespace maybelog::read
