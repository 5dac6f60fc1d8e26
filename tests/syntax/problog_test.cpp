#include <filesystem>
#include <fstream>

#include <gtest/gtest.h>
#include <unistd.h>

#include "reading.hpp"

namespace maybelog {
namespace {

struct Case {
  const char* text;
  const char* shown;
};

void expect_clauses(std::initializer_list<Case> cases) {
  for (const Case& each : cases) EXPECT_EQ(Reading().problog(each.text).shown(), each.shown) << each.text;
}

void expect_terms(std::initializer_list<Case> cases) {
  for (const Case& each : cases) {
    EXPECT_EQ(Reading().problog(std::string("p(") + each.text + ").").shown(),
              std::string("p(") + each.shown + ")");
  }
}

TEST(Problog, Heads) {
  expect_clauses({
      {"a. 0.5::b(1).", "a\n0.5::b(1)"},
      {"1/3::a. (1/0x10)::r. .5 :: s.", "/(1,3)::a\n/(1,16)::r\n0.5::s"},
      {"0.5::\\+a :- c. \\+d :- c. not e <- c.", "0.5::~a if c\n~d if c\n~e if c"},
      {"P::a(X); 1-P::b(X) <- c(X,P).", "P::a(X); -(1,P)::b(X) if c(X,P)"},
      {"query(not a). evidence(not(b)). evidence(\\+c,true).",
       "query(\\+(a))\nevidence(\\+(b))\nevidence(\\+(c),true)"},
  });
}

TEST(Problog, Bodies) {
  expect_clauses({
      {"a :- b, c; d, (e; f).", "a if or{and{b c} and{d or{e f}}}"},
      {"a :- ((b, c), d), e.", "a if and{b c d e}"},
      {"a:-\\+b,not c,not(d),\\+(e,f),not (g;h).",
       "a if and{not{b} not{c} not{d} not{and{e f}} not{or{g h}}}"},
      {"a :- \\+ X = 1, \\+ \\+ b.", "a if and{not{=(X,1)} not{not{b}}}"},
      {"a :- X<Y,Z>1,X=<Y,Z>=1,X<-1,X=-1.", "a if and{<(X,Y) >(Z,1) =<(X,Y) >=(Z,1) <(X,-1) =(X,-1)}"},
      {"a :- !, findall(X,(b,c),L).", "a if and{'!' findall(X,,(b,c),L)}"},
      {"a :- X is(1+2)*3.", "a if is(X,*(+(1,2),3))"},
  });
}

TEST(Problog, Operators) {
  expect_terms({
      {"10-3-2", "-(-(10,3),2)"},
      {"2^3^4", "^(2,^(3,4))"},
      {"1+2*3 mod 4", "+(1,mod(*(2,3),4))"},
      {"-7//2, 3-1, 3 - -1, 3*-X", "//(-7,2),-(3,1),-(3,-1),*(3,-(X))"},
      {"-2**2, -(2), 2** -1", "-(**(2,2)),-(2),**(2,-1)"},
      {"+, -, mod, not, [is], - = a", "'+','-',mod,not,[is],=('-',a)"},
  });
}

TEST(Problog, Numbers) {
  expect_terms({
      {"0xFf, 0o17, 0b101", "255,15,5"},
      {"1e3, 2.50, 5e-7, 1.0E+20, -0.5", "1000.0,2.5,5e-07,1e+20,-0.5"},
      {"9223372036854775807, -9223372036854775808", "9223372036854775807,-9223372036854775808"},
  });
}

TEST(Problog, LeadingZerosAreDroppedWithOneWarning) {
  Reading reading;
  EXPECT_EQ(reading.problog("p(007, 01, 0, '007').").shown(), "p(7,1,0,'007')");
  EXPECT_EQ(reading.notes.take().size(), 1);
}

TEST(Problog, Texts) {
  expect_terms({
      {R"(abc, 'abc', "abc", '12', '', 'A b')", "abc,abc,abc,'12','','A b'"},
      {R"('it''s', "a""b", 'it\'s', "it's")", R"('it\'s','a"b','it\'s','it\'s')"},
      {R"('\x41\\101\\u00e9\n\\%')", R"('AAé\n\\%')"},
      {"'one \\\nline'", "'one line'"},
      {"zürich, 東京, Überall, 'Überall'", "zürich,東京,Überall,'Überall'"},
      {"<http://a.org/b#c>, '<urn:x>', X=<http://a.org/>", "<http://a.org/b#c>,<urn:x>,=(X,<http://a.org/>)"},
  });
  expect_clauses({{"<urn:p>(X):-\\+<urn:q>(X).", "<urn:p>(X) if not{<urn:q>(X)}"}});
}

TEST(Problog, Lists) {
  expect_terms({
      {"[], [ ], [a,f(1),[2]], [a|[b]], [a|b]", "[],[],[a,f(1),[2]],[a,b],[a|b]"},
      {"[a,X,b,c], [H|T]", "[|](a,[|](X,[b,c])),[|](H,T)"},
  });
}

TEST(Problog, Layout) {
  expect_clauses({
      {"#!/usr/bin/env maybelog\na.% b.\n/* c.\n */d:-/**/e./**/", "a\nd if e"},
      {"a\u00A0:-\tb .", "a if b"},
      {"p :- X is 1.\nq.", "p if is(X,1)\nq"},
      {" % nothing", ""},
  });
}

TEST(Problog, EachUnderscoreIsAVariableOfItsOwn) {
  Reading reading;
  reading.problog("p(X,_,_A) :- q(_,X,_A).");
  EXPECT_EQ(reading.script.clauses[0].variable_names, (std::vector<std::string>{"X", "_", "_A", "_"}));
}

TEST(Problog, LongChainsNeedNoDeepStack) {
  constexpr std::size_t parts = 100'000;
  Reading reading;
  reading.problog("a :- " + repeated("b,", parts) + "b. a :- " + repeated("b;", parts) + "b. " +
                  repeated("0::c;", parts) + "0::c. l([" + repeated("1,", parts) + "1]).");
  const std::vector<Clause>& clauses = reading.script.clauses;
  EXPECT_EQ(clauses[0].body.parts.size(), parts + 1);
  EXPECT_EQ(clauses[1].body.parts.size(), parts + 1);
  EXPECT_EQ(clauses[2].heads.size(), parts + 1);
  EXPECT_TRUE(clauses[3].heads[0].atom.arguments[0].is_constant());
}

TEST(Problog, Directives) {
  EXPECT_FALSE(Reading().problog(":- use_module(library(lists)).").script.allows_unknown);
  EXPECT_TRUE(Reading().problog(":- use_module(library(lists)), unknown(fail).").script.allows_unknown);
}

TEST(Problog, ConsultReadsEachFileOnceAndBesideItsCaller) {
  const auto folder = std::filesystem::path(testing::TempDir()) / ("consult" + std::to_string(getpid()));
  std::filesystem::create_directories(folder / "parts");
  std::ofstream(folder / "parts/first.pl") << "a. :- [second, '../parts/first'].";
  std::ofstream(folder / "parts/second.pl") << "b.";
  EXPECT_EQ(
      Reading().problog(":- consult('parts/first'). c. :- ['parts/second.pl'].", folder / "main.pl").shown(),
      "a\nb\nc");
  std::filesystem::remove_all(folder);
}

TEST(Problog, Queries) {
  EXPECT_EQ(Reading().query("path(a,X)").shown(), "query(path(a,X))");
  EXPECT_EQ(Reading().query("query(p).").shown(), "query(p)");
  EXPECT_EQ(Reading().query("?- not p.").shown(), "query(\\+(p))");
  EXPECT_EQ(Reading().query("P::q(X) :- a(X,P)").shown(), "P::q(X) if a(X,P)\nquery(q(X))");
}

}  // namespace
}  // namespace maybelog
