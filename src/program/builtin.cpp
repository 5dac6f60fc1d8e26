#include "program/builtin.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "program/arithmetic.hpp"
#include "program/comes_up.hpp"
#include "program/print.hpp"
#include "program/procedures.hpp"

namespace maybelog {
namespace {

constexpr BuiltinName builtin_names[] = {
    {"=", 2, Builtin::unify},
    {"\\=", 2, Builtin::unifiable, true},
    {"is", 2, Builtin::is},
    {"between", 3, Builtin::between},
    {"<", 2, Builtin::less},
    {">", 2, Builtin::greater},
    {"=<", 2, Builtin::at_most},
    {">=", 2, Builtin::at_least},
    {"=:=", 2, Builtin::equal},
    {"=\\=", 2, Builtin::unequal},
    {"==", 2, Builtin::identical},
    {"\\==", 2, Builtin::identical, true},
    {"dif", 2, Builtin::identical, true},
    {"@<", 2, Builtin::precedes},
    {"@>=", 2, Builtin::precedes, true},
    {"@>", 2, Builtin::follows},
    {"@=<", 2, Builtin::follows, true},
    {"integer", 1, Builtin::is_integer},
    {"float", 1, Builtin::is_float},
    {"number", 1, Builtin::is_number},
    {"atom", 1, Builtin::is_atom},
    {"atomic", 1, Builtin::is_atomic},
    {"compound", 1, Builtin::is_compound},
    {"var", 1, Builtin::is_var},
    {"nonvar", 1, Builtin::is_var, true},
    {"ground", 1, Builtin::is_ground},
    {"=..", 2, Builtin::univ},
    {"functor", 3, Builtin::functor},
    {"arg", 3, Builtin::arg},
    {"length", 2, Builtin::length},
    {"member", 2, Builtin::member},
    {"memberchk", 2, Builtin::memberchk},
};

/// Whatever their arity.
constexpr std::string_view prolog_names[] = {"!",
                                             "*->",
                                             "->",
                                             "assert",
                                             "asserta",
                                             "assertz",
                                             "bagof",
                                             "call_in_scope",
                                             "call_nc",
                                             "catch",
                                             "clause",
                                             "check_state",
                                             "cmd_args",
                                             "copy_term",
                                             "create_scope",
                                             "dbreference",
                                             "enum_groups",
                                             "error",
                                             "find_scope",
                                             "findall",
                                             "groupby",
                                             "nocache",
                                             "numbervars",
                                             "once",
                                             "possible",
                                             "primitive",
                                             "print_state",
                                             "rational",
                                             "reset_state",
                                             "retract",
                                             "retractall",
                                             "sample_uniform1",
                                             "seq",
                                             "set_state",
                                             "setof",
                                             "simple",
                                             "sub_string",
                                             "subquery",
                                             "subquery_in_scope",
                                             "subsumes_chk",
                                             "subsumes_term",
                                             "throw",
                                             "try_call",
                                             "varnumbers"};

constexpr std::string_view output_names[] = {"debugprint", "format", "print", "write", "writeln", "writenl"};

bool compares(Builtin builtin, std::partial_ordering order) {
  switch (builtin) {
    case Builtin::less: return order < 0;
    case Builtin::greater: return order > 0;
    case Builtin::at_most: return order <= 0;
    case Builtin::at_least: return order >= 0;
    case Builtin::equal: return order == 0;
    default: return order != 0;
  }
}

void require_truth_value(SymbolId value, Location location, const Symbols& symbols) {
  const std::string text = to_text(value, symbols);
  if (text == "true" || text == "false") return;
  fail(location, fmt::format("evidence must be true or false, but this is {}", text));
}

}  // namespace

std::span<const BuiltinName> builtins() {
  static const std::vector<BuiltinName> all = [] {
    std::vector<BuiltinName> names(std::begin(builtin_names), std::end(builtin_names));
    for (std::uint32_t i = 0; i < procedures().size(); ++i)
      names.push_back({procedures()[i].name, procedures()[i].arity, Builtin::procedure, false, i});
    return names;
  }();
  return all;
}

std::optional<BuiltinName> find_builtin(std::string_view name, std::size_t arity) {
  for (const BuiltinName& entry : builtins()) {
    if (entry.arity == arity && entry.name == name) return entry;
  }
  return std::nullopt;
}

std::string_view name_of(Builtin builtin, std::uint32_t detail) {
  switch (builtin) {
    case Builtin::comes_up: return "::";
    case Builtin::same_truth: return "==";
    case Builtin::unifiable: return "=";
    case Builtin::extend: return "extend";
    case Builtin::refuse: return "error";
    case Builtin::procedure: return procedures()[detail].name;
    default: return std::ranges::find(builtin_names, builtin, &BuiltinName::builtin)->name;
  }
}

bool needs_prolog(std::string_view name) {
  return std::ranges::count(prolog_names, name) > 0;
}

bool is_output(std::string_view name, std::size_t arity) {
  return arity == 0 ? name == "nl" : std::ranges::count(output_names, name) > 0;
}

std::int64_t integer_bound(const Term& expression, std::span<const SymbolId> values, const Symbols& symbols) {
  const Numeral value = evaluate(expression, values, symbols);
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return *integer;
  fail(expression.location, fmt::format("between/3 needs integer bounds, but this is {}", to_double(value)));
}

bool passes(Builtin builtin, std::span<const Term> arguments, std::span<const SymbolId> values,
            Symbols& symbols) {
  assert(is_test(builtin) && !inspects(builtin));
  if (builtin == Builtin::comes_up) return comes_up(arguments, values, symbols);
  if (builtin < Builtin::same_truth) {
    const Numeral left = evaluate(arguments[0], values, symbols);
    return compares(builtin, compare(left, evaluate(arguments[1], values, symbols)));
  }
  const SymbolId first = instantiate(arguments.front(), values, symbols);
  const SymbolId last = instantiate(arguments.back(), values, symbols);
  switch (builtin) {
    case Builtin::same_truth:
      require_truth_value(first, arguments[0].location, symbols);
      return first == last;
    case Builtin::identical:
    case Builtin::unifiable: return first == last;
    case Builtin::precedes: return symbols.compare(first, last) < 0;
    case Builtin::follows: return symbols.compare(first, last) > 0;
    case Builtin::is_integer: return symbols.kind(first) == SymbolKind::integer;
    case Builtin::is_float: return symbols.kind(first) == SymbolKind::real;
    case Builtin::is_number: return symbols.kind(first) <= SymbolKind::real;
    case Builtin::is_atom: return symbols.kind(first) == SymbolKind::text;
    case Builtin::is_atomic: return symbols.kind(first) != SymbolKind::compound;
    default: return symbols.kind(first) == SymbolKind::compound;
  }
}

}  // namespace maybelog
