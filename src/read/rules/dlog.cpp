// VLog's rules:  Head(X), Other(X,<iri>) :- Body(X,rdf:type,"text"@en), ~Negated(X)
#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "program/spelling.hpp"
#include "read/problog/faults.hpp"
#include "read/rdf/term.hpp"
#include "read/rules/rule_files.hpp"
#include "read/rules/rule_lines.hpp"
#include "read/variable_scope.hpp"

namespace maybelog::read {
namespace {

struct Prefix {
  std::string_view name;
  std::string_view iri;
};

constexpr Prefix prefixes[] = {
    {"rdf:", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
    {"rdfs:", "http://www.w3.org/2000/01/rdf-schema#"},
    {"owl:", "http://www.w3.org/2002/07/owl#"},
};
/// Known only in the type of a literal.
constexpr Prefix schema_prefix = {"xsd:", xml_schema};

std::optional<std::string> expand(std::string_view name, std::span<const Prefix> known) {
  for (const Prefix& prefix : known) {
    if (name.starts_with(prefix.name)) return std::string(prefix.iri).append(name.substr(prefix.name.size()));
  }
  return {};
}

/// Reads one line.
class RuleReader {
 public:
  RuleReader(std::string_view line, const Source& source, Symbols& symbols)
      : rest_(line), source_(source), symbols_(symbols) {}

  void read(const ClauseSink& sink) {
    const Location start = here();
    std::vector<Term> heads;
    do {
      if (heads.size() == max_rule_atoms)
        fail(here(), fmt::format("a rule has at most {} heads", max_rule_atoms));
      heads.push_back(atom());
    } while (accept(","));
    const Goal body = accept(":-") && !at_end() ? read_body() : Goal{.location = start};
    if (!at_end())
      fail(here(), "expected `,`, `:-` or the end of the line", "a .dlog file has one rule to a line");
    const std::vector<std::string> names = variables_.take_names();
    refuse_existentials(heads, body, names);
    for (Term& head : heads) {
      sink({.heads = {{std::move(head)}},
            .body = body,
            .variable_names = names,
            .location = start,
            .allows_unknown = true});
    }
  }

 private:
  Location here() const { return location_of(rest_, source_); }

  void skip_spaces() {
    const std::string_view text = trimmed(rest_);
    rest_.remove_prefix(text.empty() ? rest_.size() : text.data() - rest_.data());
  }

  bool accept(std::string_view spelling) {
    skip_spaces();
    if (!rest_.starts_with(spelling)) return false;
    rest_.remove_prefix(spelling.size());
    return true;
  }

  bool at_end() {
    accept(".");
    skip_spaces();
    return rest_.empty() || rest_.starts_with("//") || rest_.starts_with('%') || rest_.starts_with('#');
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  // In VLog the order of a body means nothing, while here a negation sees only what is bound to its left.
  Goal read_body() {
    Goal body{.location = here()};
    do {
      const bool is_negated = accept("~");
      Term call = atom();
      const Location location = call.location;
      Goal goal{Goal::Kind::call, std::move(call), {}, location};
      body.parts.push_back(is_negated ? Goal{Goal::Kind::negation, {}, {std::move(goal)}, location}
                                      : std::move(goal));
    } while (accept(","));
    std::stable_partition(body.parts.begin(), body.parts.end(),
                          [](const Goal& goal) { return goal.kind == Goal::Kind::call; });
    return body;
  }

  Term atom() {
    skip_spaces();
    const Location location = here();
    const SymbolId name = predicate();
    if (!accept("(")) fail(here(), "expected `(` after the name of a predicate");
    std::vector<Term> arguments;
    if (!accept(")")) {
      do {
        arguments.push_back(argument());
      } while (accept(","));
      if (!accept(")"))
        fail(here(), "expected `,` or `)`", "put double quotes around a constant that holds `(`");
    }
    if (arguments.size() > max_arity) fail_arity(location, arguments.size());
    return Term::compound(name, std::move(arguments), location);
  }

  SymbolId predicate() {
    if (rest_.starts_with('<')) return iri_symbol(enclosed('>'), symbols_);
    if (rest_.starts_with('\'')) return symbols_.text(enclosed('\''));
    const std::size_t length = std::min(rest_.find_first_of("(), \t"), rest_.size());
    const std::size_t probability = rest_.substr(0, length).find("::");
    if (word_length(rest_) == 0 || probability != std::string_view::npos) {
      fail(here(), "expected the name of a predicate",
           "a .dlog rule is `Head(X) :- Body(X), ~Negated(X)`; probabilities and built-ins belong in a .pl "
           "file");
    }
    const std::string_view name = take(length);
    const std::optional<std::string> iri = expand(name, prefixes);
    return iri ? iri_symbol(*iri, symbols_) : symbols_.text(name);
  }

  Term argument() {
    skip_spaces();
    const Location location = here();
    if (rest_.starts_with('<')) return Term::constant(iri_symbol(enclosed('>'), symbols_), location);
    if (rest_.starts_with('"') || rest_.starts_with('\'')) return Term::constant(literal(), location);
    const std::string_view word = bare_word();
    if (word.starts_with('!')) fail_existential(location, word);
    if (const std::optional<std::string> iri = expand(word, prefixes)) {
      return Term::constant(iri_symbol(*iri, symbols_), location);
    }
    const bool is_variable = word == "_" || word[0] == '?' || (word[0] != '_' && is_variable_name(word));
    if (!is_variable) return Term::constant(cell_symbol(word, symbols_), location);
    const std::string_view name = word.substr(word[0] == '?' ? 1 : 0);
    if (name.empty() || word_length(name) != name.size()) {
      fail(location, "this starts like a variable, but is none", "put double quotes around a constant");
    }
    return variables_.term(word, location);
  }

  std::string_view bare_word() {
    const Location location = here();
    const std::string_view word = trimmed(take(rest_.find_first_of(",()")));
    if (word.empty()) fail(location, "expected a variable or a constant");
    if (word.starts_with("\u201C") || word.starts_with("\u2018")) {
      fail(location, "unexpected curly quote",
           "use straight quotes; word processors replace them with curly ones");
    }
    return word;
  }

  SymbolId literal() {
    const std::string text = enclosed(rest_[0]);
    if (accept("@")) return literal_symbol(text, {}, bare_word(), symbols_);
    return literal_symbol(text, accept("^^") ? datatype() : "", {}, symbols_);
  }

  std::string datatype() {
    if (rest_.starts_with('<')) return enclosed('>');
    const Location location = here();
    const std::string_view name = bare_word();
    if (auto iri = expand(name, prefixes)) return *iri;
    if (auto iri = expand(name, {&schema_prefix, 1})) return *iri;
    fail(location, "expected the IRI of a type", "write it in full, between < and >");
  }

  /// The text from after the next byte to `closer`, with the escapes of N-Triples undone.
  std::string enclosed(char closer) {
    const Location location = here();
    const char opener = take(1)[0];
    std::string text;
    while (!rest_.starts_with(closer)) {
      if (rest_.empty()) fail(location, fmt::format("this `{}` is not closed on its line", opener));
      if (rest_[0] == '\\') {
        append_character(text, escape());
      } else {
        text += take(1);
      }
    }
    take(1);
    return text;
  }

  char32_t escape() {
    const std::optional<char32_t> code = take_escape(rest_);
    if (!code) fail(here(), "unknown escape", "a backslash is written \\\\");
    return *code;
  }

  static void refuse_existentials(std::span<const Term> heads, const Goal& body,
                                  std::span<const std::string> names) {
    std::vector<bool> is_bound(names.size());
    for (const Goal& goal : body.parts) {
      goal.call.for_each_variable([&](const Term& term) { is_bound[index_of(term.variable)] = true; });
    }
    for (const Term& head : heads) {
      head.for_each_variable([&](const Term& term) {
        if (!is_bound[index_of(term.variable)])
          fail_existential(term.location, names[index_of(term.variable)]);
      });
    }
  }

  [[noreturn]] static void fail_existential(Location location, std::string_view name) {
    fail(location, fmt::format("{} is an existential variable, and those are not supported", name),
         "every variable of a head must occur in an atom of the body that is not negated");
  }

  std::string_view rest_;
  const Source& source_;
  Symbols& symbols_;
  VariableScope variables_;
};

}  // namespace

void read_dlog(const Source& source, Symbols& symbols, const ClauseSink& sink) {
  for_each_rule_line(source, [&](std::string_view line) { RuleReader(line, source, symbols).read(sink); });
}

}  // namespace maybelog::read
