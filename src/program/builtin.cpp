#include "program/builtin.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "program/arithmetic.hpp"
#include "program/print.hpp"

namespace maybelog {
namespace {

constexpr BuiltinName builtin_names[] = {
    {"=", 2, Builtin::unify},
    {"\\=", 2, Builtin::unify, true},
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
};

struct PrologName {
  std::string_view name;
  std::size_t least_arity;
  std::size_t most_arity;
};

constexpr PrologName prolog_names[] = {
    {"!", 0, 0},
    {"*->", 2, 2},
    {"->", 2, 2},
    {"=..", 2, 2},
    {"aggregate_all", 3, 3},
    {"all", 3, 3},
    {"all_or_none", 3, 3},
    {"arg", 3, 3},
    {"assert", 1, 1},
    {"asserta", 1, 1},
    {"assertz", 1, 1},
    {"atom_chars", 2, 2},
    {"atom_codes", 2, 2},
    {"atom_concat", 3, 3},
    {"atom_length", 2, 2},
    {"atom_number", 2, 2},
    {"bagof", 3, 3},
    {"call", 1, 9},
    {"catch", 3, 3},
    {"clause", 2, 3},
    {"copy_term", 2, 2},
    {"debugprint", 1, 9},
    {"exclude", 3, 3},
    {"findall", 3, 4},
    {"foldl", 4, 6},
    {"forall", 2, 2},
    {"format", 1, 3},
    {"functor", 3, 3},
    {"ground", 1, 1},
    {"groupby", 2, 2},
    {"include", 3, 3},
    {"maplist", 2, 7},
    {"nl", 0, 0},
    {"nonvar", 1, 1},
    {"number_codes", 2, 2},
    {"numbervars", 2, 3},
    {"once", 1, 1},
    {"print", 1, 1},
    {"retract", 1, 1},
    {"retractall", 1, 1},
    {"same_length", 2, 2},
    {"sample_uniform1", 3, 3},
    {"select", 4, 4},
    {"selectchk", 3, 4},
    {"setof", 3, 3},
    {"sub_atom", 5, 5},
    {"sub_list", 5, 5},
    {"subquery", 2, 5},
    {"subsumes_term", 2, 2},
    {"throw", 1, 1},
    {"try_call", 1, 9},
    {"var", 1, 1},
    {"varnumbers", 2, 2},
    {"write", 1, 9},
    {"writeln", 1, 9},
    {"writenl", 1, 9},
};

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

std::optional<BuiltinName> find_builtin(std::string_view name, std::size_t arity) {
  for (const BuiltinName& entry : builtin_names) {
    if (entry.arity == arity && entry.name == name) return entry;
  }
  return std::nullopt;
}

std::string_view name_of(Builtin builtin) {
  if (builtin == Builtin::same_truth) return "==";
  return std::ranges::find(builtin_names, builtin, &BuiltinName::builtin)->name;
}

bool needs_prolog(std::string_view name, std::size_t arity) {
  return std::ranges::any_of(prolog_names, [&](const PrologName& entry) {
    return entry.name == name && entry.least_arity <= arity && arity <= entry.most_arity;
  });
}

bool passes(Builtin builtin, std::span<const Term> arguments, std::span<const SymbolId> values,
            Symbols& symbols) {
  assert(is_test(builtin));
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
    case Builtin::identical: return first == last;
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
