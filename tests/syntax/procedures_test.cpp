// The predicates on text, in each mode.
#include "program/procedures.hpp"

#include <algorithm>

#include <gtest/gtest.h>

#include "program/print.hpp"
#include "read/problog/problog.hpp"

namespace maybelog {
namespace {

/// The values of the goal's open arguments in each solution, or else the fault.
std::string solutions_of(const std::string& goal) try {
  Symbols symbols;
  Notes notes;
  const Source source("goal", goal);
  const Term call = read::read_query(source, symbols, notes).at(0).heads[0].atom.arguments[0];
  std::vector<std::optional<SymbolId>> arguments;
  for (const Term& each : call.arguments)
    arguments.push_back(each.is_ground() ? std::optional(instantiate(each, {}, symbols)) : std::nullopt);
  const auto procedure = std::ranges::find_if(procedures(), [&](const Procedure& each) {
    return each.name == symbols.text_of(call.symbol) && each.arity == arguments.size();
  });
  std::vector<SymbolId> values;
  if (!procedure->solve(arguments, call.location, symbols, values)) return "waits";
  std::string text;
  for (std::size_t first = 0; first < values.size(); first += arguments.size()) {
    std::string solution;
    bool matches = true;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      matches &= arguments[i].value_or(values[first + i]) == values[first + i];
      if (!arguments[i]) solution += (solution.empty() ? "" : " ") + to_text(values[first + i], symbols);
    }
    if (matches) text += solution + ';';
  }
  return text;
} catch (const InputError& error) {
  return error.cause();
}

TEST(Procedures, RunInEachMode) {
  const std::pair<const char*, const char*> cases[] = {
      {"atom_length('né', N)", "2;"},
      {"atom_length(-1.5, N)", "4;"},
      {"atom_length(A, 2)", "waits"},
      {"atom_concat(a, 1, X)", "a1;"},
      {"atom_concat(1, 2, X)", "'12';"},
      {"atom_concat(1, 2, 12)", ";"},
      {"atom_concat(X, 2, a2)", "a;"},
      {"atom_concat(b, Y, ab)", ""},
      {"atom_concat(X, Y, 'éa')", "'' éa;é a;éa '';"},
      {"atom_concat(a, Y, Z)", "waits"},
      {"sub_atom(abab, B, L, A, ab)", "0 2 2;2 2 0;"},
      {"sub_atom(ab, B, L, A, S)", "0 0 2 '';0 1 1 a;0 2 0 ab;1 0 1 '';1 1 0 b;2 0 0 '';"},
      {"sub_atom('héllo', 1, 3, A, S)", "1 éll;"},
      {"sub_atom(hello, B, 2, 0, S)", "3 lo;"},
      {"sub_atom(hello, 1, L, 1, S)", "3 ell;"},
      {"sub_atom(hello, 4, 2, A, S)", ""},
      {"sub_atom(hello, -1, L, A, S)", ""},
      {"atom_chars(a1, L)", "[a,'1'];"},
      {"atom_chars(A, [a,'1',2])", "a12;"},
      {"atom_codes('é', L)", "[233];"},
      {"atom_codes(A, [104,105])", "hi;"},
      {"char_code(a, C)", "97;"},
      {"char_code(C, 97)", "a;"},
      {"atom_number('007', N)", "7;"},
      {"atom_number('-2.5e1', N)", "-25.0;"},
      {"atom_number('+3', N)", "3;"},
      {"atom_number('3 apples', N)", ""},
      {"atom_number(inf, N)", ""},
      {"atom_number(A, 2.5)", "'2.5';"},
      {"number_codes(N, [52,50])", "42;"},
      {"number_chars(42, L)", "['4','2'];"},
      {"upcase_atom('né 1', U)", "'NÉ 1';"},
      {"downcase_atom('AB', U)", "ab;"},
      {"atomic_list_concat([a,1,b], X)", "a1b;"},
      {"atomic_list_concat([a,b], ', ', X)", "'a, b';"},
      {"atomic_list_concat(L, '--', 'a----1')", "[a,'','1'];"},
      {"join('_', [a,b], X)", "a_b;"},
      {"str2int('12', N)", "12;"},
      {"sort([b,2,f(a),1.0,b], L)", "[1.0,2,b,f(a)];"},
      {"msort([b,a,b], L)", "[a,b,b];"},
  };
  for (const auto& [goal, expected] : cases) EXPECT_EQ(solutions_of(goal), expected) << goal;
}

TEST(Procedures, NameThemselvesInAFault) {
  const std::pair<std::string, const char*> cases[] = {
      {"atom_length(f(x), N)", "atom_length/2 needs text or a number, but this is f(x)"},
      {"atom_chars(A, [ab])", "atom_chars/2 needs a single character, but this is ab"},
      {"atom_codes(A, [55296])", "atom_codes/2 needs the code of a character, but this is 55296"},
      {"sub_atom(a, b, L, A, S)", "sub_atom/5 needs an integer, but this is b"},
      {"sort([a|b], L)", "sort/2 needs a list, but this is [a|b]"},
      {"number_chars(N, [a])", "number_chars/2 needs the spelling of a number, but this is a"},
      {"atom_number('1e999', N)", "atom_number/2 needs a number that fits in 64 bits, but this is '1e999'"},
      {"atomic_list_concat(L, '', ab)", "atomic_list_concat/3 needs a separator to split at, but this is ''"},
      {"atom_concat(X, Y, " + std::string(20'000, 'a') + ")",
       "this call of atom_concat/3 makes more than 128 MB of answers"},
  };
  for (const auto& [goal, expected] : cases) EXPECT_EQ(solutions_of(goal), expected);
}

}  // namespace
}  // namespace maybelog
