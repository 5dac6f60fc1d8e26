#include "reading.hpp"

#include "program/print.hpp"
#include "read/rules/rule_files.hpp"

namespace maybelog {

Reading& Reading::problog(const std::string& text, const std::string& name) {
  read::read_problog(script.add_source(name, text), script, symbols, notes, sink);
  return *this;
}

Reading& Reading::query(const std::string& text) {
  script.clauses = read::read_query(script.add_source("query", text), symbols, notes);
  return *this;
}

Reading& Reading::dlog(const std::string& text) {
  read::read_dlog(script.add_source("test.dlog", text), symbols, sink);
  return *this;
}

Reading& Reading::anyburl(const std::string& text) {
  read::read_anyburl(script.add_source("test.rules", text), symbols, notes, sink);
  return *this;
}

std::string Reading::shown() const {
  std::string text;
  for (const Clause& clause : script.clauses) {
    if (!text.empty()) text += '\n';
    for (const Head& head : clause.heads) {
      if (&head != clause.heads.data()) text += "; ";
      if (head.probability) text += show(*head.probability, clause) + "::";
      text += (head.negated ? "~" : "") + show(head.atom, clause);
    }
    if (const std::string body = show(clause.body, clause); body != "and{}") text += " if " + body;
  }
  return text;
}

std::string Reading::show(const Term& term, const Clause& clause) const {
  if (!term.is_compound()) return to_text(term, clause.variable_names, symbols);
  std::string text(symbols.text_of(term.symbol));
  for (const Term& argument : term.arguments) {
    text += (&argument == term.arguments.data() ? "(" : ",") + show(argument, clause);
  }
  return text + ')';
}

std::string Reading::show(const Goal& goal, const Clause& clause) const {
  if (goal.kind == Goal::Kind::call) return show(goal.call, clause);
  std::string text = goal.kind == Goal::Kind::conjunction ? "and{"
                     : goal.kind == Goal::Kind::negation  ? "not{"
                                                          : "or{";
  for (const Goal& part : goal.parts) text += (&part == goal.parts.data() ? "" : " ") + show(part, clause);
  return text + '}';
}

std::string fault_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no fault";
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

}  // namespace maybelog
