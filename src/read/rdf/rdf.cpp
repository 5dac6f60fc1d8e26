// N-Triples has a triple to a line, so it is read in parallel, as a table is. Most lines of a knowledge
// graph are three IRIs without escapes, which already are the texts of their constants; every other line
// goes to serd. Turtle must be read from its start, and all of it goes to serd.
#include "read/rdf/rdf.hpp"

#include <algorithm>
#include <optional>

#include "read/rdf/parser.hpp"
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

class NTriplesReader final : public ChunkReader {
 public:
  NTriplesReader(RowStream stream, unsigned file_number, Symbols& symbols)
      : stream_(std::move(stream)),
        file_(symbols.text(stream_.name())),
        file_number_(file_number),
        symbols_(symbols) {}

  bool take(Chunk& chunk) override { return stream_.take(chunk); }

  void parse(const Chunk& chunk, Symbols::Interner& interner, Table& rows) const override {
    RowBatch batch(rows, file_, interner);
    std::size_t number = chunk.first_line;
    RdfParser parser(SERD_NTRIPLES, file_number_, symbols_, [&](const std::array<SymbolId, 3>& triple) {
      batch.start_row(number);
      for (const SymbolId term : triple) batch.add_symbol(term);
    });
    for (std::string_view rest = chunk.text(); !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      if (const auto iris = plain_triple(line.data())) {
        batch.start_row(number);
        for (const std::string_view iri : *iris) batch.add_text(iri);
      } else {
        parse_line(parser, line, number);
      }
      rest.remove_prefix(line.size() + 1);
    }
    batch.flush();
  }

 private:
  void parse_line(RdfParser& parser, std::string_view line, std::size_t number) const {
    try {
      parser.parse(line);
    } catch (const RdfFault& fault) {
      throw InputError(
          {stream_.name(), number, std::min(fault.column, line.size() + 1), std::string(line)},
          "this is not N-Triples: " + fault.cause,
          "a line is a subject, a predicate, an object and a dot; a file in Turtle must end in .ttl");
    }
  }

  RowStream stream_;
  SymbolId file_;
  unsigned file_number_;
  Symbols& symbols_;
};

/// Hands out a byte at a time, which is the only way to know on which line serd finds a triple.
class TurtleSource {
 public:
  TurtleSource(RowStream& stream, Budget& budget) : stream_(stream), budget_(budget) {}

  bool next(char& byte) {
    if (taken_ == text_.size() && !refill()) return false;
    if (taken_ > 0 && text_[taken_ - 1] == '\n') ++line_;
    byte = text_[taken_++];
    return true;
  }

  std::size_t line() const { return line_; }
  Place place() const {
    return place_in(stream_.name(), text_, chunk_.first_line, taken_ > 0 ? taken_ - 1 : 0);
  }

 private:
  // The last chunk stays, for a fault at the end of the file to point into.
  bool refill() {
    budget_.check();
    if (!stream_.take(spare_)) return false;
    std::swap(chunk_, spare_);
    text_ = chunk_.text();
    taken_ = 0;
    line_ = chunk_.first_line;
    return true;
  }

  RowStream& stream_;
  Budget& budget_;
  Chunk chunk_;
  Chunk spare_;
  std::string_view text_;
  std::size_t taken_ = 0;
  std::size_t line_ = 1;
};

Table read_turtle(RowStream& stream, unsigned file_number, const Drain& drain, Context& context) {
  Table rows(3);
  TurtleSource source(stream, context.budget);
  const SymbolId file = context.symbols.text(stream.name());
  RdfParser parser(SERD_TURTLE, file_number, context.symbols, [&](const std::array<SymbolId, 3>& triple) {
    constexpr Row rows_between_checks = 1024;  // One line may hold millions of triples.
    if (rows.size() % rows_between_checks == 0) context.budget.check();
    rows.add(triple, no_coin, {file, static_cast<std::uint32_t>(source.line())});
    if (drain && rows.size() == portion_rows) drain(rows);
  });
  try {
    parser.parse([&](char& byte) { return source.next(byte); });
  } catch (const RdfFault& fault) {
    throw InputError(source.place(), "this is not Turtle: " + fault.cause);
  }
  return rows;
}

}  // namespace

RdfSyntax rdf_syntax_shown_by(std::string_view first_lines) {
  while (!first_lines.empty()) {
    const std::size_t end = first_lines.find('\n');
    const std::string_view line = trimmed(first_lines.substr(0, end));
    first_lines.remove_prefix(end + 1);
    if (line.empty() || line[0] == '#') continue;
    const std::string word = lower_case(line.substr(0, line.find_first_of(" \t")));
    const bool is_directive = word == "@prefix" || word == "@base" || word == "prefix" || word == "base";
    if (is_directive && line.find('<') != std::string_view::npos) return RdfSyntax::turtle;
    return (line[0] == '<' || line.starts_with("_:")) && line.ends_with('.') ? RdfSyntax::ntriples
                                                                             : RdfSyntax::none;
  }
  return RdfSyntax::none;
}

Opened open_rdf(RowStream stream, RdfSyntax syntax, unsigned file_number, const Drain& drain,
                Context& context) {
  if (syntax == RdfSyntax::turtle) return {read_turtle(stream, file_number, drain, context)};
  return {Table(3), std::make_unique<NTriplesReader>(std::move(stream), file_number, context.symbols)};
}

}  // namespace maybelog::read
