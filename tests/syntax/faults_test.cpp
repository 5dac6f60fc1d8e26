#include <random>

#include <gtest/gtest.h>

#include "reading.hpp"

namespace maybelog {
namespace {

std::string fault_in(const std::string& text) {
  return fault_of([&] { Reading().problog(text); });
}

TEST(Faults, ShowPlaceCauseCaretAndHint) {
  EXPECT_EQ(fault_in("a.\nb :- a\n\nc."),
            "test.pl:2:7: error: a dot is missing\n"
            "    b :- a\n"
            "          ^\n"
            "  hint: end the clause with a dot, or add a comma if it goes on");
  EXPECT_EQ(fault_in("Friend(a,b)."),
            "test.pl:1:1: error: `Friend` is a variable, so it cannot take arguments\n"
            "    Friend(a,b).\n"
            "    ^\n"
            "  hint: start the name with a small letter, or put it in quotes: 'Friend'(...)");
}

TEST(Faults, NameTheMistake) {
  struct Case {
    const char* text;
    const char* place;
    const char* words;
  };
  const Case cases[] = {
      {"a", "1:2", "a dot is missing"},
      {"p(a, q(b).", "1:2", "this `(` is never closed"},
      {"p([a).", "1:5", "expected `]`, but found `)`"},
      {"p(a)).", "1:5", "closes nothing"},
      {"p(a\nq(b).", "1:4", "a comma or a closing bracket is missing"},
      {"p(a,).", "1:5", "remove the comma"},
      {"p().", "1:3", "without parentheses"},
      {"p (a).", "1:3", "remove the space"},
      {"p(new york).", "1:7", "quotes around text that holds spaces"},
      {"p(3rd).", "1:4", "starts with a digit"},
      {"p(a).q(b).", "1:5", "followed by a space"},
      {"a :- .", "1:6", "give the rule a body"},
      {"a :- b,\nc :- d.", "2:3", "end with a dot"},
      {"a :- b,\n0.5::c.", "2:4", "probabilities belong to heads"},
      {"p(\u2018a\u2019).", "1:3", "straight quotes"},
      {"p(\u22121).", "1:3", "use a plain -"},
      {"p('a).\nq('b').", "1:3", "quote is not closed"},
      {"p('C:\\data').", "1:6", "a backslash is written"},
      {"p('\\xD800\\').", "1:4", "names no character"},
      {"a. /* b.", "1:4", "comment is never closed"},
      {"# remark\na.", "1:1", "a comment starts with `%`"},
      {"p(9223372036854775808).", "1:3", "64 bits"},
      {"p(-99999999999999999999).", "1:4", "64 bits"},
      {"1e-999::a.", "1:1", "range of floating point"},
      {"p(0xZ).", "1:3", "base 16"},
      {"0,5::a.", "1:2", "with a point"},
      {"50%::a.\nb.", "1:3", "0.5 for 50%"},
      {"0.5 a.", "1:5", "by `::`"},
      {"0.5:a.", "1:4", "0.5::atom"},
      {"0.5::a, 0.5::b.", "1:7", "a comma cannot join heads"},
      {"0.5::a; b.", "1:9", "no probability"},
      {"a :- X <= 1.", "1:8", "write `=<`"},
      {"a :- X != 1.", "1:8", "write `\\=`"},
      {"a :- b and c.", "1:8", "joined by a comma"},
      {"a :- ~b.", "1:6", "negation is written"},
      {"a :- !b.", "1:7", "negation is written"},
      {"a :- 1 < X < 3.", "1:12", "two things at a time"},
      {"query(a|b).", "1:8", "evidence(atom)"},
      {"Rain.", "1:1", "the variable Rain cannot be a head"},
      {"a :- b, \\+G.", "1:11", "the variable G cannot be a goal"},
      {"a :- 1.", "1:6", "a number cannot be a goal"},
      {"a :- (b -> c ; d).", "1:9", "if-then-else"},
      {"s --> [a], {b}.", "1:3", "DCG"},
      {"?- a.", "1:1", "query(atom)"},
      {":- dynamic p/1.", "1:4", "the directive `dynamic`"},
      {":- use_module(library(record)).", "1:23", "library(record)"},
      {":- unknown(maybe).", "1:12", "`fail` or `error`"},
      {":- consult(nowhere).", "1:12", "cannot find the file nowhere"},
  };
  for (const Case& each : cases) {
    const std::string message = fault_in(each.text);
    EXPECT_TRUE(message.starts_with(std::string("test.pl:") + each.place + ": error: ")) << message;
    EXPECT_NE(message.find(each.words), std::string::npos) << message;
  }
}

TEST(Faults, LimitsAreStated) {
  const auto nested = [](std::size_t depth) {
    return repeated("f(", depth) + "a" + repeated(")", depth) + ".";
  };
  EXPECT_EQ(fault_in(nested(max_nesting)), "no fault");
  for (const std::string& text :
       {nested(max_nesting + 1), repeated("[", 100'000), "a :- " + repeated("\\+", 100'000) + "b.",
        "p(" + repeated("1+", 100'000) + "1).", "p([" + repeated("X,", 100'000) + "X])."}) {
    EXPECT_NE(fault_in(text).find("nested more than 1000 deep"), std::string::npos) << text.substr(0, 20);
  }
  EXPECT_EQ(fault_in("p(" + repeated("a,", max_arity - 1) + "a)."), "no fault");
  EXPECT_NE(fault_in("p(" + repeated("a,", max_arity) + "a).").find("1001 arguments"), std::string::npos);
  EXPECT_NE(fault_in(std::string(max_symbol_bytes + 1, 'a') + ".").find("16 MB"), std::string::npos);
}

TEST(Faults, AQueryIsOneAtomOrARule) {
  for (const char* text : {"a, b", "a. b.", "X", "0.5::a", ""}) {
    EXPECT_TRUE(fault_of([&] { Reading().query(text); }).starts_with("query:1:")) << text;
  }
}

TEST(Faults, AnySequenceOfTokensIsReadOrRefusedWithAPlace) {
  const char* const tokens[] = {"a", "f(", "X",  "1",  "0.5", "(",  ")",   "[",   "]",      "|",
                                ",", ";",  ". ", ".",  ":-",  "::", "\\+", "-",   "<",      ">",
                                "'", "\\", " ",  "\n", "%",   "/*", "é",   "not", "query(", "0x"};
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text;
    for (auto length = random() % 10; length > 0; --length) text += tokens[random() % std::size(tokens)];
    const std::string message = fault_in(text);
    EXPECT_TRUE(message == "no fault" || message.starts_with("test.pl:")) << text;
  }
}

}  // namespace
}  // namespace maybelog
