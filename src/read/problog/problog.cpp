// A ProbLog file, sentence by sentence: clauses go to the sink, and directives are obeyed here.
#include "read/problog/problog.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "read/catalog/whole_tables.hpp"
#include "read/problog/clauses.hpp"
#include "read/problog/plain_clauses.hpp"
#include "read/text/text_file.hpp"

namespace maybelog::read {
namespace {

namespace fs = std::filesystem;

/// Files that consult files are read by recursion.
constexpr std::size_t max_consult_depth = 100;

[[noreturn]] void fail_directive(Location location, std::string_view name) {
  const bool is_statement = name == "query" || name == "evidence";
  const bool is_declaration = name == "dynamic" || name == "discontiguous" || name == "table";
  fail(location, fmt::format("the directive `{}` is not supported", name),
       is_statement     ? "write it as a fact, without `:-`"
       : is_declaration ? "remove it; `:- unknown(fail).` lets a predicate have no clauses"
                        : "the directives are consult, unknown, use_module, csv_load and sqlite_load");
}

bool is_directive(std::string_view name) {
  return name == "consult" || name == "ensure_loaded" || name == "use_module" || name == "unknown" ||
         name == "csv_load" || name == "sqlite_load";
}

class ProgramReader {
 public:
  ProgramReader(Script& script, Symbols& symbols, Notes& notes, const ClauseSink& sink,
                const TableSink& tables)
      : script_(script), symbols_(symbols), notes_(notes), sink_(sink), tables_(tables) {}

  void read(const Source& source) {
    const auto plain =
        std::make_unique<PlainClauses>(source, symbols_);  // Too large for a stack that recurses
    Parser parser(source, symbols_, notes_);
    while (!parser.at_end()) {
      if (parser.token().is("?-"))
        fail(parser.location(), "`?-` is not supported", "ask with `query(atom).`");
      const Location start = parser.location();
      if (parser.accept(":-")) {
        read_directives(parser);
      } else if (std::size_t end = start.offset; std::optional<Clause> clause = plain->read(end)) {
        parser.skip_to(end);
        sink_(std::move(*clause));
      } else {
        sink_(build_clause(parser, parser.read_sentence(), start, symbols_));
      }
    }
  }

 private:
  void read_directives(Parser& parser) {
    // Refused before it is parsed, since `dynamic p/1` and its like rely on operators of their own.
    const Token& first = parser.token();
    if (first.kind == Token::Kind::name && !is_directive(first.text))
      fail_directive(parser.location(), first.text);
    for (const Syntax* directive : chain_of(parser, parser.read_sentence(), ",")) obey(parser, *directive);
  }

  void obey(const Parser& parser, const Syntax& directive) {
    if (directive.kind == Syntax::Kind::list) return consult_all(parser, directive);
    if (directive.is("consult", 1) || directive.is("ensure_loaded", 1)) {
      return consult_all(parser, parser.part(directive, 0));
    }
    if (directive.is("use_module", 1) || directive.is("use_module", 2)) {
      return use_module(parser, parser.part(directive, 0));
    }
    if (directive.is("csv_load", 2) || directive.is("sqlite_load", 1)) return load_tables(parser, directive);
    if (!directive.is("unknown", 1)) {
      fail_directive(directive.location, fmt::format("{}/{}", directive.name, directive.size));
    }
    const Syntax& policy = parser.part(directive, 0);
    if (!policy.is("fail", 0) && !policy.is("error", 0)) fail(policy.location, "expected `fail` or `error`");
    script_.allows_unknown = policy.is("fail", 0);
  }

  static void use_module(const Parser& parser, const Syntax& module) {
    if (!module.is("library", 1)) {
      fail(module.location, "modules are not supported", "read a file of clauses with `:- consult(file).`");
    }
    const Syntax& library = parser.part(module, 0);
    for (const char* name : {"aggregate", "apply", "db", "lists", "string"}) {
      if (library.is(name, 0)) return;  // Its predicates are always there.
    }
    fail(library.location, fmt::format("library({}) is not supported", library.name),
         "the libraries are aggregate, apply, db, lists and string");
  }

  void load_tables(const Parser& parser, const Syntax& directive) const {
    const Syntax& file = parser.part(directive, 0);
    const Syntax& predicate = parser.part(directive, directive.size - 1);
    const std::string path = locate(file, "");
    if (!is_name(predicate)) fail(predicate.location, "expected the name of a predicate");
    if (!tables_) return;
    if (directive.is("csv_load", 2))
      return tables_(find_csv_table(path, std::string(predicate.name), file.location));
    for (WholeTable& table : find_sqlite_tables(path, file.location)) tables_(std::move(table));
  }

  void consult_all(const Parser& parser, const Syntax& files) {
    if (files.is("library", 1)) return use_module(parser, files);
    if (files.kind != Syntax::Kind::list) return consult(files);
    for (std::size_t index = 0; index < files.size; ++index) {
      const Syntax& file = parser.part(files, index);
      if (!file.is("[]", 0)) consult(file);
    }
  }

  void consult(const Syntax& file) {
    const std::string path = locate(file, ".pl");
    if (has_read(script_, path)) return;
    if (++depth_ > max_consult_depth) {
      fail(file.location, fmt::format("files consult each other more than {} deep", max_consult_depth));
    }
    read(script_.add_source(path, read_text_file(path, notes_)));
    --depth_;
  }

  static bool is_name(const Syntax& term) { return term.kind == Syntax::Kind::structure && term.size == 0; }

  static std::string locate(const Syntax& file, const std::string& extension) {
    if (!is_name(file)) {
      fail(file.location, "expected the name of a file", "put it in quotes, as in 'folder/rules.pl'");
    }
    std::string path = fs::path(file.location.source->name()).parent_path() / file.name;
    if (path == "-") path = "./-";  // Not standard input
    for (const std::string& candidate : {path, path + extension}) {
      std::error_code ignored;
      if (fs::is_regular_file(candidate, ignored)) return candidate;
    }
    fail(file.location, fmt::format("cannot find the file {}", path),
         "it is looked for beside the file that names it" +
             (extension.empty() ? "" : ", with and without " + extension));
  }

  Script& script_;
  Symbols& symbols_;
  Notes& notes_;
  const ClauseSink& sink_;
  const TableSink& tables_;
  std::size_t depth_ = 0;
};

}  // namespace

void read_problog(const Source& source, Script& script, Symbols& symbols, Notes& notes,
                  const ClauseSink& sink, const TableSink& tables) {
  ProgramReader(script, symbols, notes, sink, tables).read(source);
}

bool has_read(const Script& script, const std::string& path) {
  return std::any_of(script.sources.begin(), script.sources.end(),
                     [&](const std::unique_ptr<Source>& source) {
                       std::error_code ignored;
                       return fs::equivalent(source->name(), path, ignored);
                     });
}

std::vector<Clause> read_query(const Source& source, Symbols& symbols, Notes& notes) {
  Parser parser(source, symbols, notes);
  parser.accept("?-");
  const Location start = parser.location();
  const Syntax& sentence = parser.read_sentence(Parser::Dot::optional);
  if (!parser.at_end())
    fail(parser.location(), "a query is one atom or a rule", "give each query separately");
  return build_query(parser, sentence, start, symbols);
}

}  // namespace maybelog::read
