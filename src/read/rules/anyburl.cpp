// AnyBURL's rules:  predicted <tab> correct <tab> confidence <tab> head(X,Y) <= first(X,A), second(A,Y)
//
// Constants are not quoted, and may hold commas and parentheses. Atoms can still be taken apart, because
// each has two arguments, of which one at least is a variable: a single capital letter.
#include <algorithm>
#include <array>
#include <optional>

#include <fmt/core.h>

#include "read/rules/rule_files.hpp"
#include "read/rules/rule_lines.hpp"
#include "read/variable_scope.hpp"

namespace maybelog::read {
namespace {

constexpr std::size_t none = std::string_view::npos;
constexpr const char* layout_hint =
    "a line holds two counts, a confidence and a rule, as in `9 8 0.89 r(X,Y) <= s(X,A), t(A,Y)`";

struct AtomText {
  std::string_view relation;
  std::array<std::string_view, 2> arguments;
};

bool is_variable(std::string_view argument) {
  return argument.size() == 1 && argument[0] >= 'A' && argument[0] <= 'Z';
}

bool is_reflexive(const AtomText& atom) {
  return atom.arguments[0] == "me_myself_i" || atom.arguments[1] == "me_myself_i";
}

/// The length of the first atom of a body: it ends at a `),` that the name of a relation and `(` follow.
std::size_t first_atom_length(std::string_view body) {
  for (std::size_t end = body.find("),"); end != none; end = body.find("),", end + 1)) {
    const std::string_view after = body.substr(end + 2);
    const std::size_t stop = after.find_first_of("(),");
    // With no space after the comma, only a variable before it shows that no constant goes on.
    const bool may_end =
        after.starts_with(' ') || (end >= 2 && body[end - 2] == ',' && is_variable(body.substr(end - 1, 1)));
    if (may_end && stop != none && after[stop] == '(') return end + 1;
  }
  return body.size();
}

class RuleReader {
 public:
  RuleReader(const Source& source, Symbols& symbols) : source_(source), symbols_(symbols) {}

  /// Nothing for a rule that is skipped.
  std::optional<Clause> read(std::string_view line) {
    rule_ = line;
    take_number();
    take_number();
    const Term confidence = read_confidence();
    const std::size_t arrow = rule_.ends_with("<=") ? rule_.size() - 2 : rule_.find(" <= ");
    if (arrow == none) fail(at(rule_), "expected a rule with ` <= `", layout_hint);
    std::string_view body = trimmed(rule_.substr(std::min(arrow + 3, rule_.size())));
    if (body.empty()) return {};

    std::vector<AtomText> atoms = {split(trimmed(rule_.substr(0, arrow)), rule_)};
    while (!body.empty()) {
      if (atoms.size() == max_rule_atoms)
        fail(at(body), fmt::format("a rule has at most {} atoms", max_rule_atoms));
      const std::size_t length = first_atom_length(body);
      atoms.push_back(split(body.substr(0, length), body));
      body = trimmed(body.substr(std::min(length + 1, body.size())));
    }
    if (std::any_of(atoms.begin(), atoms.end(), is_reflexive)) return {};
    return clause(atoms, confidence);
  }

 private:
  Location at(std::string_view piece) const { return location_of(piece, source_); }

  std::string_view take_number() {
    const std::size_t end = rule_.find_first_of(" \t");
    const std::string_view field = rule_.substr(0, end);
    if (end == none || !may_be_number(field))
      fail(at(field), "expected a number and then more fields", layout_hint);
    rule_ = trimmed(rule_.substr(end));
    return field;
  }

  Term read_confidence() {
    const std::string_view field = take_number();
    if (const std::optional<double> value = cell_probability(field))
      return Term::constant(symbols_.real(*value), at(field));
    fail(at(field), fmt::format("the confidence {} is not a number from 0 to 1", in_quotes(field)),
         layout_hint);
  }

  /// `text` starts `context`, which places it even if it is empty.
  AtomText split(std::string_view text, std::string_view context) const {
    const std::size_t open = text.find('(');
    if (open == 0 || open == none || !text.ends_with(')') || text.find(',', open) == none) {
      fail(at(context), "expected an atom with two arguments", layout_hint);
    }
    const std::string_view inside = text.substr(open + 1, text.size() - open - 2);
    const std::size_t comma = separating_comma(inside);
    const AtomText atom{trimmed(text.substr(0, open)),
                        {trimmed(inside.substr(0, comma)), trimmed(inside.substr(comma + 1))}};
    if (atom.arguments[0].empty() || atom.arguments[1].empty()) fail(at(inside), "an argument is missing");
    return atom;
  }

  std::size_t separating_comma(std::string_view inside) const {
    const std::size_t first = inside.find(',');
    const std::size_t last = inside.rfind(',');
    if (first == last) return first;
    const std::string_view left = trimmed(inside.substr(0, first));
    const std::string_view right = trimmed(inside.substr(last + 1));
    if (is_variable(left) != is_variable(right)) return is_variable(left) ? first : last;
    // In `r(X,Area,B)`, the variable is the letter that joins this atom to another.
    if (is_variable(left) && recurs(left) != recurs(right)) return recurs(left) ? first : last;
    fail(at(inside), "cannot tell where the first argument ends",
         "an atom has two arguments, and one is a variable");
  }

  /// Whether a letter at the edge of one atom stands at the edge of another too.
  bool recurs(std::string_view letter) const {
    const std::size_t own = letter.data() - rule_.data() - 1;
    const auto occurs_elsewhere = [&](const std::string& pattern) {
      const std::size_t first = rule_.find(pattern);
      return (first == own ? rule_.find(pattern, own + 1) : first) != none;
    };
    return occurs_elsewhere(fmt::format("({},", letter)) || occurs_elsewhere(fmt::format(",{})", letter));
  }

  Clause clause(std::span<const AtomText> atoms, const Term& confidence) {
    VariableScope variables;
    const auto term = [&](const AtomText& atom) {
      std::vector<Term> arguments;
      for (const std::string_view text : atom.arguments) {
        arguments.push_back(is_variable(text) ? variables.term(text, at(text))
                                              : Term::constant(cell_symbol(text, symbols_), at(text)));
      }
      return Term::compound(symbols_.text(atom.relation), std::move(arguments), at(atom.relation));
    };
    Clause clause{.body = {.location = at(atoms[1].relation)},
                  .location = at(rule_),
                  .has_one_coin = true,
                  .allows_unknown = true};
    clause.heads.push_back({term(atoms[0]), confidence});
    for (const AtomText& atom : atoms.subspan(1))
      clause.body.parts.push_back({Goal::Kind::call, term(atom), {}, at(atom.relation)});
    clause.variable_names = variables.take_names();
    return clause;
  }

  const Source& source_;
  Symbols& symbols_;
  std::string_view rule_;  // The rest of the line, after the fields taken so far
};

}  // namespace

void read_anyburl(const Source& source, Symbols& symbols, Notes& notes, const ClauseSink& sink) {
  std::size_t rules = 0;
  std::size_t skipped = 0;
  for_each_rule_line(source, [&](std::string_view line) {
    ++rules;
    std::optional<Clause> clause = RuleReader(source, symbols).read(line);
    if (clause) return sink(std::move(*clause));
    ++skipped;
  });
  if (rules == 0) notes.add(source.name() + " holds no rules");
  if (skipped == 0) return;
  notes.add(fmt::format("{}: skipped {} {} with an empty body or me_myself_i", source.name(), skipped,
                        skipped == 1 ? "rule" : "rules"));
}

}  // namespace maybelog::read
