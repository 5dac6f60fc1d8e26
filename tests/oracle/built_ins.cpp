#include "oracle/built_ins.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>
#include <string_view>

#include <fmt/core.h>

#include "oracle/terms_and_text.hpp"

namespace maybelog::oracle {
namespace {

/// The oracle's integers are small, so a double holds them exactly.
struct Number {
  double value;
  bool is_integer;
};

bool is_one_of(const Term& goal, std::size_t arity, std::initializer_list<std::string_view> names) {
  return goal.args.size() == arity && std::find(names.begin(), names.end(), goal.name) != names.end();
}

Number combine(const std::string& operation, Number left, Number right) {
  const bool integers = left.is_integer && right.is_integer;
  if (operation == "+") return {left.value + right.value, integers};
  if (operation == "-") return {left.value - right.value, integers};
  if (operation == "*") return {left.value * right.value, integers};
  if (operation == "min") return right.value < left.value ? right : left;
  if (operation == "max") return right.value > left.value ? right : left;
  if (right.value == 0) throw Declined("division by zero");
  const double quotient = left.value / right.value;
  if (operation == "/") return {quotient, false};
  if (operation == "//" && integers) return {std::floor(quotient), true};
  if (operation == "mod" && integers) return {left.value - std::floor(quotient) * right.value, true};
  throw Declined("cannot compute " + operation);
}

Number compute(const Term& term) {
  if (term.is_number()) return {std::stod(term.name), term.name.find_first_of(".e") == std::string::npos};
  if (term.args.size() == 2) return combine(term.name, compute(term.args[0]), compute(term.args[1]));
  if (term.args.size() != 1) throw Declined("cannot compute " + term.name);
  const auto [value, is_integer] = compute(term.args[0]);
  if (term.name == "-") return {-value, is_integer};
  if (term.name == "abs") return {std::abs(value), is_integer};
  if (term.name == "sign") return {value == 0 ? 0 : std::copysign(1, value), true};
  if (term.name == "float_integer_part") return {std::trunc(value), true};
  if (term.name == "float_fractional_part") return {value - std::trunc(value), is_integer};
  throw Declined("cannot compute " + term.name);
}

double rounded(double value, int digits) {
  return std::stod(fmt::format("{:.{}g}", value, digits));
}

bool compare(const std::string& relation, const Term& left, const Term& right) {
  if (relation == "==") return left == right;
  if (relation == "\\=" || relation == "\\==") return left != right;
  const double difference = compute(left).value - compute(right).value;
  if (difference < 0) return relation == "<" || relation == "=<" || relation == "=\\=";
  if (difference > 0) return relation == ">" || relation == ">=" || relation == "=\\=";
  return relation == "=<" || relation == ">=" || relation == "=:=";
}

Term fold(const char* operation, Term first, const std::vector<Term>& items) {
  for (const Term& item : items) first = {operation, {first, item}};
  return evaluate(first);
}

using Tuples = std::vector<std::vector<Term>>;

bool ends(const Term& list) {
  return list.is(".", 2) ? ends(list.args[1]) : list.is("[]", 0);
}

Tuples ways_to_append(const std::vector<Term>& args) {
  if (ends(args[0])) return {{args[0], args[1], list_of(items_of(args[0]), args[1])}};
  const std::vector<Term> whole = items_of(args[2]);
  Tuples tuples;
  for (std::size_t length = 0; length <= whole.size(); ++length) {
    const auto cut = whole.begin() + length;
    tuples.push_back({list_of({whole.begin(), cut}), list_of({cut, whole.end()}), args[2]});
  }
  return tuples;
}

/// For the predicates that take a list as their second argument, and have an answer for each item.
Tuples ways_to_pick(const std::string& name, const Term& list) {
  const std::vector<Term> items = items_of(list);
  Tuples tuples;
  for (std::size_t index = 0; index < items.size(); ++index) {
    std::vector<Term> others = items;
    others.erase(others.begin() + index);
    if (name == "member") tuples.push_back({items[index], list});
    if (name == "select") tuples.push_back({items[index], list, list_of(others)});
    if (name == "nth0") tuples.push_back({integer(index), list, items[index]});
    if (name == "nth1") tuples.push_back({integer(index + 1), list, items[index]});
  }
  return tuples;
}

/// For the predicates that compute their second argument from a list.
Tuples summary_of(const std::string& name, const Term& list) {
  const std::vector<Term> items = items_of(list);
  if (name == "length") return {{list, integer(items.size())}};
  if (name == "reverse") return {{list, list_of({items.rbegin(), items.rend()})}};
  if (name == "sum_list") return {{list, fold("+", integer(0), items)}};
  if (items.empty()) return {};
  if (name == "last") return {{list, items.back()}};
  return {{list, fold(name == "max_list" ? "max" : "min", items[0], items)}};
}

bool picks_an_item(const Term& goal) {
  return goal.is("member", 2) || is_one_of(goal, 3, {"select", "nth0", "nth1"});
}

bool summarises_a_list(const Term& goal) {
  return is_one_of(goal, 2, {"length", "reverse", "last", "sum_list", "max_list", "min_list"});
}

Tuples true_arguments(const Term& goal) {
  const std::vector<Term>& args = goal.args;
  if (goal.name == "true") return Tuples(1);
  if (is_comparison(goal)) return compare(goal.name, args[0], args[1]) ? Tuples{args} : Tuples{};
  if (goal.name == "=") return {{args[0], args[0]}};
  if (goal.name == "is") return {{evaluate(args[1]), args[1]}};
  if (goal.name == "append") return ways_to_append(args);
  if (picks_an_item(goal)) return ways_to_pick(goal.name, args[1]);
  if (goal.name == "length" && !ends(args[0]) && args[1].is_number() && args[1].name[0] != '-')
    return {{list_of(new_variables(std::stoul(args[1].name))), args[1]}};
  if (summarises_a_list(goal)) return summary_of(goal.name, args[0]);
  Tuples tuples;
  if (goal.name == "between") {
    if (!compute(args[0]).is_integer || !compute(args[1]).is_integer) throw Declined("a bound is no integer");
    const auto last = static_cast<long>(compute(args[1]).value);
    for (auto value = static_cast<long>(compute(args[0]).value); value <= last; ++value) {
      tuples.push_back({args[0], args[1], integer(value)});
    }
  }
  return tuples;
}

}  // namespace

bool is_comparison(const Term& goal) {
  return is_one_of(goal, 2, {"<", ">", "=<", ">=", "=:=", "=\\=", "==", "\\==", "\\="});
}

bool is_about_lists(const Term& goal) {
  return goal.is("append", 3) || picks_an_item(goal) || summarises_a_list(goal);
}

bool is_built_in(const Term& goal) {
  return is_comparison(goal) || is_about_lists(goal) || is_about_terms_or_text(goal) ||
         is_one_of(goal, 0, {"true", "fail", "false"}) || is_one_of(goal, 2, {"=", "is"}) ||
         goal.is("between", 3);
}

Term evaluate(const Term& expression) {
  const Number number = compute(expression);
  if (number.is_integer) return integer(static_cast<long>(number.value));
  char buffer[32];
  const double short_decimal = rounded(number.value, 12);
  const double value = short_decimal == rounded(number.value, 15) ? short_decimal : number.value;
  const std::string text(buffer, std::to_chars(buffer, std::end(buffer), value).ptr);
  return {text.find_first_of(".e") == std::string::npos ? text + ".0" : text};
}

std::vector<Term> true_instances(const Term& goal) {
  if (is_about_terms_or_text(goal)) return instances_about_terms_or_text(goal);
  std::vector<Term> instances;
  for (const std::vector<Term>& args : true_arguments(goal)) instances.push_back({goal.name, args});
  return instances;
}

}  // namespace maybelog::oracle
