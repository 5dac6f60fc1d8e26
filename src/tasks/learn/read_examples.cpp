// Examples as ProbLog writes them, and as tables with an atom for each heading.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "maybelog/maybelog.hpp"
#include "read/arrow/arrow.hpp"
#include "read/csv/row.hpp"
#include "read/text/text_file.hpp"
#include "rewrite/definitions.hpp"
#include "tasks/learn/example_set.hpp"

namespace maybelog::tasks {
namespace {

constexpr const char* table_name = "<examples>";

enum class Seen : std::uint8_t { holds, fails, unseen, unreadable };

Seen seen_in(std::string_view cell) {
  const std::string word = read::lower_case(read::trimmed(cell));
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
  };
  if (is_among({"true", "1", "t", "yes", "y", "1.0"})) return Seen::holds;
  if (is_among({"false", "0", "f", "no", "n", "0.0"})) return Seen::fails;
  return is_among({"", "?", "na", "n/a", "<na>", "nan", "null", "none"}) ? Seen::unseen : Seen::unreadable;
}

/// Turns the rows of any table into examples.
class RowTaker {
 public:
  explicit RowTaker(ExampleSet& set) : set_(set), pacer_(set.context().budget) {}

  std::size_t width() const { return columns_.size(); }

  /// A heading is parsed as a source of its own, whose faults are then moved to `location`.
  void add_heading(const std::string& heading, Location location) {
    Context& context = set_.context();
    const Source source(table_name, heading);
    try {
      const std::vector<Clause> clauses = read::read_query(source, context.symbols, context.notes);
      if (clauses.size() > 1) throw InputError({}, "it is a rule");
      const rewrite::Subject subject = rewrite::subject_of(clauses[0], context.symbols);
      Term atom = subject.atom;
      atom.location = location;
      columns_.push_back({set_.add_atom(atom), subject.negated, heading});
    } catch (const InputError& fault) {
      fail(location,
           fmt::format("the heading {} is no ground atom: {}", read::in_quotes(heading), fault.cause()),
           "head each column with the atom that it observes, such as ill(ann), and leave other columns out");
    }
  }
  /// For a table that is no file: its headings stand in a source, so that messages can show them.
  const Source& add_headings(std::span<const std::string> headings) {
    std::string line;
    for (const std::string& heading : headings) line += heading + ' ';
    const Source& source = set_.add_source(table_name, printable(line));
    std::size_t offset = 0;
    for (const std::string& heading : headings) {
      add_heading(heading, {&source, offset});
      offset = std::min(offset + printable(heading).size() + 1, source.text().size());
    }
    return source;
  }

  void see(std::size_t column, bool holds) {
    sightings_.push_back(count::sighting_of(columns_[column].atom, holds != columns_[column].is_negated));
  }
  void see(std::size_t column, std::string_view cell, const ExampleSet::Origin& origin) {
    const Seen seen = seen_in(cell);
    if (seen == Seen::holds || seen == Seen::fails) see(column, seen == Seen::holds);
    if (seen != Seen::unreadable) return;
    throw InputError(
        ExampleSet::place_of(origin),
        fmt::format("the cell {} under {} is neither true nor false", read::in_quotes(cell),
                    read::in_quotes(columns_[column].heading)),
        "write true or false, 1 or 0, or nothing if it was not seen; give each value of a choice a column");
  }
  void end_row(const ExampleSet::Origin& origin) {
    pacer_.step(1 + width());
    set_.add(sightings_, origin);
  }

 private:
  struct Column {
    std::uint32_t atom;
    bool is_negated;
    std::string heading;
  };

  ExampleSet& set_;
  Pacer pacer_;
  std::vector<Column> columns_;
  std::vector<std::uint32_t> sightings_;
};

/// The first that stands between two headings.
char delimiter_of(std::string_view header) {
  int depth = 0;
  bool is_quoted = false;
  for (const char byte : header) {
    is_quoted = is_quoted != (byte == '"');
    if (is_quoted) continue;
    depth += byte == '(' ? 1 : byte == ')' ? -1 : 0;
    if (depth == 0 && (byte == ',' || byte == '\t' || byte == ';' || byte == '|')) return byte;
  }
  return ',';
}

void read_table(const Source& source, ExampleSet& set) {
  const std::string_view text = source.text();
  const std::size_t first = text.find_first_not_of(" \n");
  if (first == std::string_view::npos) return;
  const char delimiter = delimiter_of(text.substr(first, text.find('\n', first) - first));
  read::CsvRow row;
  const auto split = [&](std::size_t start) {
    row.split(text, start, delimiter);
    if (row.fault != read::CsvRow::Fault::none)
      fail({&source, start}, row.complaint().cause, row.complaint().hint);
  };
  const auto offset_of = [&](const read::CsvCell& cell) -> std::size_t {
    return cell.text.empty() ? row.begin : cell.text.data() - text.data();
  };

  RowTaker taker(set);
  split(first);
  for (auto cell = row.cells.begin(); cell != row.cells.end(); ++cell) {
    const Location location{&source, offset_of(*cell)};
    std::string heading = cell->value();
    // The comma in `edge(a,b)` needs no quotes.
    while (!cell->is_quoted && cell + 1 != row.cells.end() &&
           std::ranges::count(heading, '(') > std::ranges::count(heading, ')'))
      heading += delimiter + (++cell)->value();
    taker.add_heading(heading, location);
  }
  for (std::size_t number = 1; row.end < text.size();) {
    split(row.end);
    if (row.is_blank() && row.cells.size() != taker.width()) continue;
    if (row.cells.size() != taker.width()) {
      fail({&source, row.begin},
           fmt::format("this row has {} cells, but there are {} headings", row.cells.size(), taker.width()),
           "leave a cell empty if its atom was not seen");
    }
    for (std::size_t column = 0; column < taker.width(); ++column)
      taker.see(column, row.cells[column].text, {&source, offset_of(row.cells[column]), number, true});
    taker.end_row({&source, row.begin, number++, true});
  }
}

void add_observation(const Clause& clause, std::vector<std::uint32_t>& sightings, ExampleSet& set) {
  Symbols& symbols = set.context().symbols;
  if (rewrite::purpose_of(clause, symbols) != rewrite::Purpose::evidence || clause.has_body()) {
    fail(clause.location, "an example holds nothing but facts such as `evidence(a,true).`",
         "put rules and other facts in the program, and a line of --- between examples");
  }
  const rewrite::Subject subject = rewrite::subject_of(clause, symbols);
  const Term& truth = clause.heads[0].atom.arguments.back();
  const auto says = [&](std::string_view word) {
    return truth.is_constant() && truth.symbol == symbols.text(word);
  };
  const bool holds = clause.heads[0].atom.arguments.size() == 1 || says("true");
  if (!holds && says("none")) return;
  if (!holds && !says("false")) fail(truth.location, "expected true or false");
  sightings.push_back(count::sighting_of(set.add_atom(subject.atom), holds != subject.negated));
}

void read_evidence(const std::string& name, std::string text, ExampleSet& set) {
  // The lines between examples become comments, so that one parse serves them all.
  std::vector<std::size_t> ends;
  for (std::size_t line = 0; (line = text.find_first_not_of(" \t\n", line)) != std::string::npos;
       line = text.find('\n', line)) {
    if (text.compare(line, 3, "---") == 0) text[ends.emplace_back(line)] = '%';
  }
  const Source& source = set.add_source(name, std::move(text));
  Context& context = set.context();
  Pacer pacer(context.budget);
  std::vector<std::uint32_t> sightings;
  ExampleSet::Origin origin{&source, 0, 0, true};
  std::size_t end = 0;  // Of the example that is being read
  Script consulted;
  read::read_problog(source, consulted, context.symbols, context.notes, [&](Clause&& clause) {
    pacer.step();
    if (clause.location.source != &source) fail(clause.location, "a file of examples cannot consult another");
    if (clause.location.offset >= end) {
      set.add(sightings, origin);
      origin = {&source, clause.location.offset, origin.number + 1, true};
      const auto next = std::ranges::upper_bound(ends, origin.offset);
      end = next == ends.end() ? source.text().size() : *next;
    }
    add_observation(clause, sightings, set);
  });
  set.add(sightings, origin);
}

/// Whether the first line that says anything is a clause, a comment or a separator, and so no heading.
bool starts_as_program(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
  const std::string_view line = read::trimmed(text.substr(0, text.find('\n')));
  return line.ends_with('.') ||
         std::ranges::any_of(std::initializer_list<std::string_view>{"evidence(", "%", "/*", "---"},
                             [&](std::string_view start) { return line.starts_with(start); });
}

void read_file(const std::string& path, ExampleSet& set) {
  std::string text = read::read_text_file(path, set.context().notes);
  const std::string name = path == "-" ? "<stdin>" : path;
  if (starts_as_program(text)) return read_evidence(name, std::move(text), set);
  if (!text.ends_with('\n')) text += '\n';
  read_table(set.add_source(name, std::move(text)), set);
}

void read_observed(std::span<const Examples::Observed> examples, ExampleSet& set) {
  std::unordered_map<std::string_view, std::size_t> columns;
  std::vector<std::string> headings;
  for (const Examples::Observed& example : examples) {
    for (const auto& [atom, holds] : example) {
      if (columns.try_emplace(atom, headings.size()).second) headings.push_back(atom);
    }
  }
  RowTaker taker(set);
  ExampleSet::Origin origin{&taker.add_headings(headings)};
  for (const Examples::Observed& example : examples) {
    for (const auto& [atom, holds] : example) taker.see(columns.at(atom), holds);
    ++origin.number;
    taker.end_row(origin);
  }
}

struct CellText {
  std::string operator()(std::monostate /*null*/) const { return {}; }
  std::string operator()(const auto& value) const { return fmt::format("{}", value); }
};

void read_arrow(ArrowArrayStream& stream, ExampleSet& set) {
  RowTaker taker(set);
  ExampleSet::Origin origin{};
  read::read_arrow_rows(
      stream, table_name, set.context(),
      [&](std::span<const std::string> headings) { origin.source = &taker.add_headings(headings); },
      [&](std::span<const read::ArrowCell> cells) {
        ++origin.number;
        for (std::size_t column = 0; column < cells.size(); ++column)
          taker.see(column, std::visit(CellText{}, cells[column]), origin);
        taker.end_row(origin);
      });
}

}  // namespace

void read_examples(const Examples& sources, ExampleSet& set) {
  set.context().budget.report({"reading examples"});
  for (const std::string& path : sources.files) read_file(path, set);
  read_observed(sources.observed, set);
  if (sources.table != nullptr) read_arrow(*sources.table, set);
  if (!set.examples().empty()) return;
  throw InputError({sources.files.empty() ? table_name : sources.files[0]}, "no example observes anything",
                   "give `evidence` facts with --- between examples, or a table with atoms as headings");
}

}  // namespace maybelog::tasks
