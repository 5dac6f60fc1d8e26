#include "read/tables/cell.hpp"

#include <gtest/gtest.h>

#include "read/rdf/term.hpp"

namespace maybelog::read {
namespace {

TEST(Cell, IsTheNumberItSpells) {
  Symbols symbols;
  EXPECT_EQ(cell_symbol("0", symbols), symbols.integer(0));
  EXPECT_EQ(cell_symbol("+12", symbols), symbols.integer(12));
  EXPECT_EQ(cell_symbol("-9223372036854775808", symbols), symbols.integer(INT64_MIN));
  EXPECT_EQ(cell_symbol("1.0", symbols), symbols.real(1));
  EXPECT_EQ(cell_symbol("-.5", symbols), symbols.real(-0.5));
  EXPECT_EQ(cell_symbol("2E3", symbols), symbols.real(2000));
}

TEST(Cell, IsOtherwiseText) {
  Symbols symbols;
  for (const char* text : {"", "-", ".", "007", "-01", "9223372036854775808", "1e999", "1e-999", "1e", "1.",
                           "1.2.3", "0x10", "nan", "inf", "1,5", "2020-01-02", "+-1"}) {
    EXPECT_EQ(cell_symbol(text, symbols), symbols.text(text)) << text;
  }
}

TEST(Cell, SpellsAProbabilityInManyWays) {
  for (const char* text :
       {"0.073", ".073", "+0.073", "0,073", "7.3E-2", "7.3%", "7,3 %", "7,3\u00A0%", " 0.073 "}) {
    EXPECT_EQ(cell_probability(text), 0.073) << text;
  }
  EXPECT_EQ(cell_probability("1"), 1);
  EXPECT_EQ(cell_probability("0.0"), 0);
  EXPECT_EQ(cell_probability("1e-300"), 1e-300);
  for (const char* text :
       {"", "%", "80", "-0.1", "1.0001", "101%", "nan", "high", "0.5x", "0.1.2", "1e-999"}) {
    EXPECT_EQ(cell_probability(text), std::nullopt) << text;
  }
}

TEST(Cell, TheShortWayGivesTheSameDouble) {
  for (std::uint64_t digits = 1; digits < 1'000'000'000'000'000; digits += digits / 100 + 1) {
    const std::string cell = "0." + std::to_string(digits);
    ASSERT_EQ(short_fraction(cell), cell_probability(cell)) << cell;
  }
  EXPECT_LT(short_fraction("0.5e-3"), 0);
}

TEST(RdfTerm, NumbersAreNumbers) {
  Symbols symbols;
  const std::string xsd = "http://www.w3.org/2001/XMLSchema#";
  EXPECT_EQ(literal_symbol("-007", xsd + "int", "", symbols), symbols.integer(-7));
  EXPECT_EQ(literal_symbol("000", xsd + "integer", "", symbols), symbols.integer(0));
  EXPECT_EQ(literal_symbol("2", xsd + "decimal", "", symbols), symbols.real(2));
  EXPECT_EQ(literal_symbol("1.E3", xsd + "double", "", symbols), symbols.real(1000));
  EXPECT_EQ(literal_symbol("1", xsd + "boolean", "", symbols), symbols.text("true"));
  EXPECT_EQ(literal_symbol("12", xsd + "string", "", symbols), symbols.text("12"));
  EXPECT_EQ(literal_symbol("x", xsd + "int", "", symbols), symbols.text("\"x\"^^<" + xsd + "int>"));
}

TEST(RdfTerm, KindsStayApart) {
  Symbols symbols;
  EXPECT_EQ(literal_symbol("chat", "", "FR", symbols), symbols.text("\"chat\"@fr"));
  EXPECT_NE(literal_symbol("\"chat\"@fr", "", "", symbols), literal_symbol("chat", "", "fr", symbols));
  EXPECT_NE(literal_symbol("<a>", "", "", symbols), iri_symbol("a", symbols));
  EXPECT_NE(literal_symbol("<a>", "", "", symbols), literal_symbol("\"<a>\"", "", "", symbols));
  EXPECT_NE(literal_symbol("_:a", "", "", symbols), symbols.text("_:a"));
}

}  // namespace
}  // namespace maybelog::read
