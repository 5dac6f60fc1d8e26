#include "oracle/term.hpp"

#include <algorithm>
#include <cctype>

namespace maybelog::oracle {
namespace {

const Term& resolve(const Term& term, const Bindings& bindings) {
  const auto found = term.is_variable() ? bindings.find(term.name) : bindings.end();
  return found == bindings.end() ? term : resolve(found->second, bindings);
}

bool occurs(const Term& variable, const Term& term, const Bindings& bindings) {
  const Term& resolved = resolve(term, bindings);
  return resolved.name == variable.name ||
         std::any_of(resolved.args.begin(), resolved.args.end(),
                     [&](const Term& arg) { return occurs(variable, arg, bindings); });
}

}  // namespace

bool Term::is_number() const {
  return std::isdigit(name[name[0] == '-' ? 1 : 0]) != 0;
}

bool Term::is_ground() const {
  return !is_variable() &&
         std::all_of(args.begin(), args.end(), [](const Term& arg) { return arg.is_ground(); });
}

bool Term::mentions(const std::string& part) const {
  return name == part || std::ranges::any_of(args, [&](const Term& arg) { return arg.mentions(part); });
}

std::vector<Term> new_variables(std::size_t count) {
  std::vector<Term> variables;
  while (variables.size() < count) variables.push_back({new_prefix + std::to_string(variables.size())});
  return variables;
}

Term integer(long value) {
  return {std::to_string(value)};
}

Term list_of(const std::vector<Term>& items, Term tail) {
  for (auto item = items.rbegin(); item != items.rend(); ++item) tail = {".", {*item, tail}};
  return tail;
}

std::vector<Term> items_of(const Term& list) {
  std::vector<Term> items;
  const Term* rest = &list;
  for (; rest->is(".", 2); rest = &rest->args[1]) items.push_back(rest->args[0]);
  if (!rest->is("[]", 0)) throw Declined("not a whole list");
  return items;
}

Term substitute(const Term& term, const Bindings& bindings) {
  const Term& resolved = resolve(term, bindings);
  Term result{resolved.name};
  result.args.reserve(resolved.args.size());
  for (const Term& arg : resolved.args) result.args.push_back(substitute(arg, bindings));
  return result;
}

bool unify(const Term& left, const Term& right, Bindings& bindings) {
  const Term& first = resolve(left, bindings);
  const Term& second = resolve(right, bindings);
  if (first.is_variable()) {
    if (first.name == second.name) return true;
    if (occurs(first, second, bindings)) throw Declined("a term contains itself");
    bindings.emplace(first.name, second);
    return true;
  }
  if (second.is_variable()) return unify(second, first, bindings);
  if (first.name != second.name || first.args.size() != second.args.size()) return false;
  for (std::size_t position = 0; position < first.args.size(); ++position) {
    if (!unify(first.args[position], second.args[position], bindings)) return false;
  }
  return true;
}

}  // namespace maybelog::oracle
