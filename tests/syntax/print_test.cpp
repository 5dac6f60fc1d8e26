#include "program/print.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <random>

#include <gtest/gtest.h>

#include "reading.hpp"

namespace maybelog {
namespace {

class RandomSymbols {
 public:
  explicit RandomSymbols(Symbols& symbols) : symbols_(symbols) {}

  SymbolId symbol(int depth) {
    switch (below(depth > 0 ? 8 : 4)) {
      case 0: return integer();
      case 1: return real();
      case 2:
      case 3: return text();
      case 4: return symbols_.list(several(depth), below(4) == 0 ? symbol(0) : symbols_.empty_list());
      default: {
        const SymbolId functor = text();
        return symbols_.compound(functor, several(depth));
      }
    }
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }

  SymbolId integer() {
    constexpr std::array<std::int64_t, 6> values = {
        0, 1, -1, 42, std::numeric_limits<std::int64_t>::min(), std::numeric_limits<std::int64_t>::max()};
    return symbols_.integer(values[below(values.size())]);
  }

  SymbolId real() {
    const auto any = std::bit_cast<double>(random_());
    if (below(2) == 0 && std::isfinite(any)) return symbols_.real(any);
    return symbols_.real((static_cast<double>(below(41)) - 20) / 4);
  }

  SymbolId text() {
    static constexpr const char* pieces[] = {
        "a",      "B", "_", "7",  "e",  " ",  "'",   "\"", "\\", "\n",  "\x1b", "\u0085",
        "\u202E", "é", "É", "東", "€",  "[]", "[|]", ",",  ";",  "|",   ".",    "%",
        "/*",     "(", "+", "-",  "-",  "*",  "/",   "**", "^",  "\\+", "not",  "mod",
        "is",     "=", "<", ">",  "=<", "<-", ":-",  "::", ":",  "=..", "<a>",  "<http://a/b>",
        "!",      ""};
    std::string text = pieces[below(std::size(pieces))];
    while (below(4) == 0) text += pieces[below(std::size(pieces))];
    return symbols_.text(text);
  }

  std::vector<SymbolId> several(int depth) {
    std::vector<SymbolId> symbols(below(8) == 0 ? 3 : 1 + below(2));
    for (SymbolId& each : symbols) each = symbol(depth - 1);
    return symbols;
  }

  Symbols& symbols_;
  std::mt19937_64 random_{1};
};

TEST(Print, RandomSymbolsReadBackAndHoldNoControlCodes) {
  Reading reading;
  RandomSymbols random(reading.symbols);
  for (int trial = 0; trial < 20'000; ++trial) {
    const SymbolId symbol = random.symbol(trial % 5);
    const std::string text = to_text(symbol, reading.symbols);
    ASSERT_EQ(text, printable(text));
    ASSERT_EQ(fault_of([&] { reading.query("p(" + text + ")"); }), "no fault");
    const Term& term = reading.script.clauses[0].heads[0].atom.arguments[0].arguments[0];
    ASSERT_EQ(instantiate(term, {}, reading.symbols), symbol) << text;
    ASSERT_EQ(to_text(term, {}, reading.symbols), text);
  }
}

TEST(Print, TermsKeepTheirUsualSpelling) {
  for (const std::string text : {"f(a,'B c',<http://a/b>)", "f(2,2.0,0.1,100000.0,1e+22,1e-07)", "3+1",
                                 "(1+2)*3", "1-(2-3)", "1- -1", "-a", "-(1)", "(-1)**2", "X is Y mod 2",
                                 "\\+p(X)", "f((a,b))", "[1,[a],X|T]", "'a\\tb\\x1b\\'", "'mod'+1"}) {
    Reading reading;
    const Clause& clause = reading.problog("p(" + text + ").").script.clauses[0];
    EXPECT_EQ(to_text(clause.heads[0].atom.arguments[0], clause.variable_names, reading.symbols), text);
  }
}

TEST(Print, Signatures) {
  Symbols symbols;
  EXPECT_EQ(to_text(Signature{symbols.text("RP1"), 2}, symbols), "'RP1'/2");
}

TEST(Print, DeepSymbolsNeedNoDeepStack) {
  constexpr std::size_t depth = 100'000;
  Symbols symbols;
  SymbolId symbol = symbols.integer(0);
  for (std::size_t level = 0; level < depth; ++level)
    symbol = symbols.compound(symbols.text("s"), std::array{symbol});
  EXPECT_EQ(to_text(symbol, symbols), repeated("s(", depth) + "0" + repeated(")", depth));
}

}  // namespace
}  // namespace maybelog
