#include "program/arithmetic.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <string_view>
#include <unordered_map>

#include <fmt/core.h>

#include "program/print.hpp"

namespace maybelog {
namespace {

using Integer = std::int64_t;

/// A softmax in single precision, or thirds written to seven digits, may add up to this much over 1.
constexpr double rounding_allowance = 1e-6;

/// Why an operation has no result. The caller knows where it stands.
struct Undefined {
  const char* reason;
};

constexpr Undefined overflow{"the result does not fit in a 64-bit integer"};
constexpr Undefined division_by_zero{"division by zero"};

bool is_integer(Numeral x) {
  return std::holds_alternative<Integer>(x);
}

Integer integer(Numeral x) {
  if (!is_integer(x)) throw Undefined{"this operation needs integers"};
  return std::get<Integer>(x);
}

Integer narrow(__int128 wide) {
  if (wide != static_cast<Integer>(wide)) throw overflow;
  return static_cast<Integer>(wide);
}

/// Exact on two integers, and in floating point otherwise.
template <typename Operation>
Numeral combine(Numeral x, Numeral y) {
  if (is_integer(x) && is_integer(y)) return narrow(Operation{}(__int128{integer(x)}, __int128{integer(y)}));
  return Operation{}(to_double(x), to_double(y));
}

template <double (*round)(double)>
Numeral rounded(Numeral x, Numeral /*unused*/) {
  if (is_integer(x)) return x;
  const double whole = round(to_double(x));
  if (whole < -0x1p63 || whole >= 0x1p63) throw overflow;
  return static_cast<Integer>(whole);
}

template <double (*function)(double)>
Numeral real(Numeral x, Numeral /*unused*/) {
  return function(to_double(x));
}

template <typename Operation>
Numeral bitwise(Numeral x, Numeral y) {
  return Operation{}(integer(x), integer(y));
}

Numeral divisor(Numeral y) {
  if (to_double(y) == 0) throw division_by_zero;
  return y;
}

Numeral modulo(Numeral x, Numeral y) {
  const auto with_sign_of = [](auto rest, auto by) {
    return rest != 0 && (rest < 0) != (by < 0) ? rest + by : rest;
  };
  if (is_integer(divisor(y)) && is_integer(x))
    return narrow(with_sign_of(__int128{integer(x)} % integer(y), integer(y)));
  return with_sign_of(std::fmod(to_double(x), to_double(y)), to_double(y));
}

Numeral divide_down(Numeral x, Numeral y) {
  const Numeral rest = modulo(x, y);
  if (is_integer(rest)) return narrow((__int128{integer(x)} - integer(rest)) / integer(y));
  return std::round((to_double(x) - to_double(rest)) / to_double(y));
}

Numeral power(Numeral x, Numeral y) {
  if (!is_integer(x) || !is_integer(y) || integer(y) < 0) return std::pow(to_double(x), to_double(y));
  Integer result = 1;
  Integer square = integer(x);
  for (Integer exponent = integer(y); exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = narrow(__int128{result} * square);
    if (exponent > 1) square = narrow(__int128{square} * square);
  }
  return result;
}

Integer shift_count(Numeral y) {
  if (integer(y) < 0) throw Undefined{"a shift cannot be negative"};
  return integer(y);
}

Numeral negative(Numeral x, Numeral /*unused*/) {
  return combine<std::minus<>>(Integer{0}, x);
}

Numeral fractional_part(Numeral x, Numeral /*unused*/) {
  return is_integer(x) ? Numeral{Integer{0}} : Numeral{to_double(x) - std::trunc(to_double(x))};
}

/// Unlike `std::lgamma`, it leaves no sign in a global, and so is safe on several threads.
double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

/// The decimal of at most 12 digits that `value` equals to 15, if there is one: 0.1 + 0.2 is 0.3.
double tidy_decimal(double value) {
  constexpr int digits = 15;
  constexpr std::string_view ending = "000e";
  std::array<char, 32> text;
  const char* end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, digits - 1).ptr;
  if (std::string_view(text.data(), end).find(ending) != std::string_view::npos)
    std::from_chars(text.data(), end, value);
  return value;
}

Numeral tidy(Numeral x) {
  return is_integer(x) ? x : tidy_decimal(to_double(x));
}

using Function = Numeral (*)(Numeral, Numeral);
using Functions = std::unordered_map<std::string_view, Function>;

/// By arity. A function ignores the arguments that it does not have.
const std::array<Functions, 3>& functions() {
  using N = Numeral;
  static const std::array<Functions, 3> table{
      Functions{
          {"pi", [](N, N) -> N { return std::numbers::pi; }},
          {"e", [](N, N) -> N { return std::numbers::e; }},
          {"epsilon", [](N, N) -> N { return std::numeric_limits<double>::epsilon(); }},
          {"inf", [](N, N) -> N { return std::numeric_limits<double>::infinity(); }},
      },
      Functions{
          {"-", negative},
          {"+", [](N x, N) { return x; }},
          {"\\", [](N x, N) -> N { return ~integer(x); }},
          {"abs", [](N x, N) { return to_double(x) < 0 ? negative(x, x) : x; }},
          {"sign", [](N x, N) -> N { return Integer{to_double(x) > 0} - Integer{to_double(x) < 0}; }},
          {"float", [](N x, N) -> N { return to_double(x); }},
          {"integer", rounded<std::trunc>},
          {"truncate", rounded<std::trunc>},
          {"float_integer_part", rounded<std::trunc>},
          {"float_fractional_part", fractional_part},
          {"round", rounded<std::nearbyint>},
          {"floor", rounded<std::floor>},
          {"ceiling", rounded<std::ceil>},
          {"sqrt", real<std::sqrt>},
          {"exp", real<std::exp>},
          {"log", real<std::log>},
          {"log2", real<std::log2>},
          {"log10", real<std::log10>},
          {"sin", real<std::sin>},
          {"cos", real<std::cos>},
          {"tan", real<std::tan>},
          {"asin", real<std::asin>},
          {"acos", real<std::acos>},
          {"atan", real<std::atan>},
          {"sinh", real<std::sinh>},
          {"cosh", real<std::cosh>},
          {"tanh", real<std::tanh>},
          {"asinh", real<std::asinh>},
          {"acosh", real<std::acosh>},
          {"atanh", real<std::atanh>},
          {"erf", real<std::erf>},
          {"erfc", real<std::erfc>},
          {"lgamma", real<log_gamma>},
          {"gamma", real<std::tgamma>},
      },
      Functions{
          {"/", [](N x, N y) -> N { return to_double(x) / to_double(divisor(y)); }},
          {"//", divide_down},
          {"div", divide_down},
          {"mod", modulo},
          {"rem", modulo},
          {"**", power},
          {"^", power},
          {"exp", [](N x, N y) { return power(to_double(x), y); }},
          {"min", [](N x, N y) { return compare(y, x) < 0 ? y : x; }},
          {"max", [](N x, N y) { return compare(y, x) > 0 ? y : x; }},
          {"atan", [](N x, N y) -> N { return std::atan2(to_double(x), to_double(y)); }},
          {"atan2", [](N x, N y) -> N { return std::atan2(to_double(x), to_double(y)); }},
          {"/\\", bitwise<std::bit_and<>>},
          {"\\/", bitwise<std::bit_or<>>},
          {"xor", bitwise<std::bit_xor<>>},
          {"#", bitwise<std::bit_xor<>>},
          {"><", bitwise<std::bit_xor<>>},
          {"<<",
           [](N x, N y) {
             return combine<std::multiplies<>>(integer(x), power(Integer{2}, shift_count(y)));
           }},
          {">>", [](N x, N y) -> N { return integer(x) >> std::min<Integer>(shift_count(y), 63); }},
      }};
  return table;
}

/// Null if there is none. Nearly all arithmetic is the first three, which are spared the hashing.
Function find_function(std::string_view name, std::size_t count) {
  if (count == 2 && name == "+") return combine<std::plus<>>;
  if (count == 2 && name == "-") return combine<std::minus<>>;
  if (count == 2 && name == "*") return combine<std::multiplies<>>;
  if (count > 2) return nullptr;
  const auto found = functions()[count].find(name);
  return found != functions()[count].end() ? found->second : nullptr;
}

Numeral apply_checked(Function function, std::string_view name, std::size_t count, Numeral x, Numeral y,
                      Location location) {
  try {
    const Numeral result = function(x, y);
    const bool was_finite = count > 0 && std::isfinite(to_double(x)) && std::isfinite(to_double(y));
    if (std::isnan(to_double(result))) throw Undefined{"the result is not a real number"};
    if (was_finite && std::isinf(to_double(result))) throw Undefined{"the result is infinite"};
    return result;
  } catch (const Undefined& undefined) {
    const auto spell = [](auto number) { return fmt::format("{}", number); };
    const std::string operands = std::visit(spell, x) + (count > 1 ? " and " + std::visit(spell, y) : "");
    fail(location, fmt::format("cannot apply {} to {}: {}", name, operands, undefined.reason));
  }
}

/// Applies `functor` to `count` operands, of which `operand(i)` gives the values.
template <typename Operand>
Numeral apply(SymbolId functor, std::size_t count, const Operand& operand, Location location,
              const Symbols& symbols) {
  const std::string_view name = symbols.text_of(functor);
  const auto function = find_function(name, count);
  if (function == nullptr) {
    if (count == 0) {
      fail(location, fmt::format("{} is not a number", to_text(functor, symbols)),
           "to compare terms that are not numbers, use ==, \\== or @<");
    }
    const Signature signature{functor, static_cast<std::uint32_t>(count)};
    fail(location, fmt::format("{} is not an arithmetic function", to_text(signature, symbols)));
  }
  const Numeral x = count > 0 ? operand(0) : Numeral{};
  const Numeral y = count > 1 ? operand(1) : Numeral{};
  return apply_checked(function, name, count, x, y, location);
}

Numeral evaluate_symbol(SymbolId symbol, std::size_t nesting, Location location, const Symbols& symbols) {
  const SymbolKind kind = symbols.kind(symbol);
  if (kind == SymbolKind::integer) return symbols.integer_of(symbol);
  if (kind == SymbolKind::real) return symbols.real_of(symbol);
  if (nesting > max_nesting)
    fail(location, fmt::format("an expression nests more than {} deep", max_nesting));
  const bool is_text = kind == SymbolKind::text;
  const auto operands = is_text ? std::span<const SymbolId>{} : symbols.arguments_of(symbol);
  const auto operand = [&](std::size_t i) {
    return evaluate_symbol(operands[i], nesting + 1, location, symbols);
  };
  return apply(is_text ? symbol : symbols.functor_of(symbol), operands.size(), operand, location, symbols);
}

}  // namespace

double to_double(Numeral numeral) {
  return std::visit([](auto value) { return static_cast<double>(value); }, numeral);
}

SymbolId to_symbol(Numeral numeral, Symbols& symbols) {
  return is_integer(numeral) ? symbols.integer(integer(numeral))
                             : symbols.real(tidy_decimal(to_double(numeral)));
}

Numeral add(Numeral left, Numeral right, Location location) {
  return tidy(apply_checked(combine<std::plus<>>, "+", 2, left, right, location));
}

std::partial_ordering compare(Numeral left, Numeral right) {
  const auto widen = [](auto value) { return static_cast<long double>(value); };
  return std::visit(widen, left) <=> std::visit(widen, right);
}

Numeral evaluate(const Term& expression, std::span<const SymbolId> values, const Symbols& symbols) {
  if (expression.is_compound()) {
    const auto operand = [&](std::size_t i) { return evaluate(expression.arguments[i], values, symbols); };
    return apply(expression.symbol, expression.arguments.size(), operand, expression.location, symbols);
  }
  const SymbolId symbol =
      expression.is_constant() ? expression.symbol : values[index_of(expression.variable)];
  return evaluate_symbol(symbol, 0, expression.location, symbols);
}

std::vector<double> evaluate_probabilities(std::span<const Term> expressions,
                                           std::span<const SymbolId> values, const Symbols& symbols) {
  std::vector<double> probabilities;
  double sum = 0;
  for (const Term& expression : expressions) {
    const double probability = to_double(evaluate(expression, values, symbols));
    if (probability < 0 || probability > 1) {
      const bool is_percentage = probability >= 2 && probability <= 100;
      fail(expression.location, fmt::format("the probability {} is not between 0 and 1", probability),
           is_percentage ? fmt::format("for {}%, write {:g}", probability, probability / 100) : "");
    }
    probabilities.push_back(probability);
    sum += probability;
  }
  if (sum > 1 + rounding_allowance) {
    fail(expressions.front().location,
         fmt::format("the probabilities of this choice add up to {:.10g}, more than 1", sum),
         "alternatives joined by ';' exclude each other; write independent ones as separate clauses");
  }
  // An excess that shows above the last digits is scaled away, so that no answer can pass 1.
  if (sum > 1 + 1e-14) {
    for (double& probability : probabilities) probability /= sum;
  }
  return probabilities;
}

}  // namespace maybelog
