#include "oracle/terms_and_text.hpp"

#include <algorithm>
#include <cctype>
#include <functional>

namespace maybelog::oracle {
namespace {

using Row = std::vector<Term>;
using Rows = std::vector<Row>;

/// The oracle spells with quotes the empty text, and any that starts with a digit.
Term text_term(const std::string& text) {
  return {text.empty() || std::isdigit(text[0]) != 0 ? '\'' + text + '\'' : text};
}

std::string text_in(const Term& term) {
  if (term.is_variable() || !term.args.empty()) throw Declined("not a text");
  return term.name[0] == '\'' ? term.name.substr(1, term.name.size() - 2) : term.name;
}

Rows only_if(bool holds, const Row& args) {
  return holds ? Rows{args} : Rows{};
}

const Term& structure_in(const Term& term) {
  if (term.is_variable() || term.is(".", 2)) throw Declined("no structure that has one name everywhere");
  return term;
}

Rows univ(const Row& args) {
  Row parts = args[0].is_variable() ? items_of(args[1]) : structure_in(args[0]).args;
  if (!args[0].is_variable()) parts.insert(parts.begin(), {args[0].name});
  if (parts.empty() || (parts.size() > 1 && parts[0].is_number())) throw Declined("no functor");
  text_in(parts[0]);
  return {{{parts[0].name, {parts.begin() + 1, parts.end()}}, list_of(parts)}};
}

Rows functor(const Row& args) {
  if (!args[0].is_variable()) return {{args[0], {structure_in(args[0]).name}, integer(args[0].args.size())}};
  if (!args[2].is_number() || args[1].is_number()) throw Declined("no functor");
  return {{{text_in(args[1]), new_variables(std::stoul(args[2].name))}, args[1], args[2]}};
}

Rows arguments(const Row& args) {
  if (structure_in(args[1]).args.empty()) throw Declined("no compound");
  Rows rows;
  for (const Term& each : args[1].args) rows.push_back({integer(rows.size() + 1), args[1], each});
  return rows;
}

Rows concatenations(const Row& args) {
  if (std::ranges::any_of(args, &Term::is_number) && args[2].is_ground())
    throw Declined("a number may or may not match");
  if (args[2].is_variable()) return {{args[0], args[1], text_term(text_in(args[0]) + text_in(args[1]))}};
  const std::string whole = text_in(args[2]);
  Rows rows;
  for (std::size_t cut = 0; cut <= whole.size(); ++cut)
    rows.push_back({text_term(whole.substr(0, cut)), text_term(whole.substr(cut)), args[2]});
  return rows;
}

Rows parts_of_text(const Row& args) {
  if (args[4].is_number()) throw Declined("a number may or may not match");
  const std::string whole = text_in(args[0]);
  Rows rows;
  for (std::size_t before = 0; before <= whole.size(); ++before) {
    for (std::size_t length = 0; before + length <= whole.size(); ++length) {
      rows.push_back({args[0], integer(before), integer(length), integer(whole.size() - before - length),
                      text_term(whole.substr(before, length))});
    }
  }
  return rows;
}

Rows characters(const Row& args) {
  std::string text;
  if (args[0].is_variable()) {
    for (const Term& item : items_of(args[1])) text += text_in(item);
    return {{text_term(text), args[1]}};
  }
  Row items;
  for (const char letter : text_in(args[0])) items.push_back(text_term({letter}));
  return {{args[0], list_of(items)}};
}

Rows number_of_text(const Row& args) {
  if (args[0].is_variable() && args[1].is_number()) return {{{'\'' + args[1].name + '\''}, args[1]}};
  const std::string text = text_in(args[0]);
  if (text.empty() || std::isalpha(text[0]) != 0) return {};
  if (text.find_first_not_of("0123456789") != std::string::npos) throw Declined("an unusual number");
  return {{args[0], integer(std::stol(text))}};
}

const std::map<std::string, std::function<Rows(const Row&)>> definitions{
    {"var/1", [](const Row& args) { return only_if(args[0].is_variable(), args); }},
    {"nonvar/1", [](const Row& args) { return only_if(!args[0].is_variable(), args); }},
    {"ground/1", [](const Row& args) { return only_if(args[0].is_ground(), args); }},
    {"=../2", univ},
    {"functor/3", functor},
    {"arg/3", arguments},
    {"sort/2",
     [](const Row& args) {
       return Rows{{args[0], list_of(sorted(items_of(args[0]), false))}};
     }},
    {"msort/2",
     [](const Row& args) {
       return Rows{{args[0], list_of(sorted(items_of(args[0]), true))}};
     }},
    {"atom_concat/3", concatenations},
    {"atom_length/2",
     [](const Row& args) {
       return Rows{{args[0], integer(text_in(args[0]).size())}};
     }},
    {"sub_atom/5", parts_of_text},
    {"atom_chars/2", characters},
    {"atom_number/2", number_of_text},
    {"writenl/1", [](const Row& args) { return Rows{args}; }},
    {"debugprint/2", [](const Row& args) { return Rows{args}; }},
};

}  // namespace

bool is_about_terms_or_text(const Term& goal) {
  return definitions.contains(goal.predicate());
}

std::vector<Term> instances_about_terms_or_text(const Term& goal) {
  std::vector<Term> instances;
  for (const Row& args : definitions.at(goal.predicate())(goal.args)) instances.push_back({goal.name, args});
  return instances;
}

bool precedes(const Term& left, const Term& right) {
  if (left.is_variable() || right.is_variable()) throw Declined("variables have no order");
  if (left.is_number() && right.is_number()) return std::stod(left.name) < std::stod(right.name);
  if (left.is_number() || right.is_number()) return left.is_number();
  if (left.args.size() != right.args.size()) return left.args.size() < right.args.size();
  if (left.name != right.name) return text_in({left.name}) < text_in({right.name});
  return std::ranges::lexicographical_compare(left.args, right.args, precedes);
}

std::vector<Term> sorted(std::vector<Term> items, bool keeps_repeats) {
  std::ranges::sort(items, precedes);
  if (!keeps_repeats) items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

}  // namespace maybelog::oracle
