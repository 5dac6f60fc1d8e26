#include <gtest/gtest.h>

#include "reading.hpp"

namespace maybelog {
namespace {

std::string dlog(const std::string& text) {
  return Reading().dlog(text).shown();
}

std::string anyburl(const std::string& rule) {
  return Reading().anyburl("4\t2\t0.5\t" + rule).shown();
}

void expect_fault(const std::string& message, const std::string& place, const std::string& words) {
  EXPECT_TRUE(message.starts_with(place + ": error: ")) << message;
  EXPECT_NE(message.find(words), std::string::npos) << message;
}

TEST(Dlog, Rules) {
  EXPECT_EQ(
      dlog("// remark\n\nCat(A) :- TE(A,rdf:type,<http://a.org/Cat_(pet),x>)\n  edge( a, 007 ,7 ).\n"),
      "Cat(A) if and{TE(A,<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>,<http://a.org/Cat_(pet),x>)}\n"
      "edge(a,'007',7)");
  EXPECT_EQ(dlog("p(X), q(X,Y) :- r(X,Y) % both"), "p(X) if and{r(X,Y)}\nq(X,Y) if and{r(X,Y)}");
  EXPECT_TRUE(Reading().dlog("p(X) :- q(X)").script.clauses[0].allows_unknown);
}

TEST(Dlog, NegationsWaitForTheirVariables) {
  EXPECT_EQ(dlog("p(X) :- ~q(X), r(X), s(X)"), "p(X) if and{r(X) s(X) not{q(X)}}");
}

TEST(Dlog, LiteralsAreTheConstantsOfRdfData) {
  EXPECT_EQ(dlog(R"x(p("a, \"b\u00e9)", "chat"@fr))x"), R"x(p('a, "bé)','"chat"@fr'))x");
  EXPECT_EQ(dlog(R"(p("12", "12"^^xsd:int, "2.5"^^<http://www.w3.org/2001/XMLSchema#double>))"),
            "p('12',12,2.5)");
}

TEST(Dlog, Faults) {
  const auto fault = [](const std::string& text) { return fault_of([&] { dlog(text); }); };
  expect_fault(fault("p(a)\np(X,Y) :- q(X)"), "test.dlog:2:5", "Y is an existential variable");
  expect_fault(fault("p(X) :- ~q(X)"), "test.dlog:1:3", "existential");
  expect_fault(fault("p(!Y) :- q(X)"), "test.dlog:1:3", "existential");
  expect_fault(fault("p(X) :- q(X"), "test.dlog:1:12", "expected `,` or `)`");
  expect_fault(fault("p(X) :- q(X),"), "test.dlog:1:14", "expected the name of a predicate");
  expect_fault(fault("p(X) :- q(X) r(X)"), "test.dlog:1:14", "one rule to a line");
  expect_fault(fault("p(<a)"), "test.dlog:1:3", "not closed");
  expect_fault(fault("p(New York)"), "test.dlog:1:3", "double quotes");
  expect_fault(fault(repeated("p(a),", 1001)), "test.dlog:1:5001", "at most 1000 heads");
  expect_fault(fault("0.5::p(a)"), "test.dlog:1:1", ".pl file");
}

TEST(Anyburl, ARuleHasOneCoin) {
  Reading reading;
  EXPECT_EQ(reading.anyburl("9\t3\t0.25\t_r(X,Y) <= /s/t(X,A), 0(Y,A)\n").shown(),
            "0.25::_r(X,Y) if and{/s/t(X,A) 0(Y,A)}");
  EXPECT_TRUE(reading.script.clauses[0].has_one_coin);
  EXPECT_TRUE(reading.script.clauses[0].allows_unknown);
}

TEST(Anyburl, ConstantsAreReadAsCells) {
  EXPECT_EQ(anyburl("r(X,012) <= s(X,12)"), "0.5::r(X,'012') if and{s(X,12)}");
  EXPECT_EQ(anyburl("r(X,U2) <= s(Ås,X)"), "0.5::r(X,'U2') if and{s('Ås',X)}");
  EXPECT_EQ(anyburl("r(Elm_(tree),_Oak_(x),Y) <= s(Y,a_(b),_c_(d)), t(Y,e,f)"),
            "0.5::r('Elm_(tree),_Oak_(x)',Y) if and{s(Y,'a_(b),_c_(d)') t(Y,'e,f')}");
  EXPECT_EQ(anyburl("r(X,Area,B) <= s(C,Area,X)"), "0.5::r(X,'Area,B') if and{s('C,Area',X)}");
}

TEST(Anyburl, SkippedRulesAreCounted) {
  Reading reading;
  reading.anyburl("1\t1\t1\tr(X,a) <= \n1\t1\t1\tr(X,me_myself_i) <= s(X,a)\n1\t1\t1\tr(X,Y) <= s(Y,X)\n");
  EXPECT_EQ(reading.script.clauses.size(), 1);
  EXPECT_EQ(reading.notes.take(),
            std::vector<std::string>{"note: test.rules: skipped 2 rules with an empty body or me_myself_i"});
}

TEST(Anyburl, Faults) {
  const auto fault = [](const std::string& text) { return fault_of([&] { Reading().anyburl(text); }); };
  expect_fault(fault("r(X,Y) <= s(X,Y)"), "test.rules:1:1", "two counts");
  expect_fault(fault("1 1 1 r(X,Y) <= " + repeated("s(X,Y), ", 1001)), "test.rules:1:8009", "at most 1000");
  expect_fault(fault("1 1 80 r(X,Y) <= s(X,Y)"), "test.rules:1:5", "from 0 to 1");
  expect_fault(fault("1 1 1 r(X,Y) :- s(X,Y)"), "test.rules:1:7", "<=");
  expect_fault(fault("1 1 1 r(X,Y) <= s(X,Y"), "test.rules:1:17", "two arguments");
  expect_fault(fault("1 1 1 r(X,Y) <= s(X,A,Y)"), "test.rules:1:19", "cannot tell");
}

}  // namespace
}  // namespace maybelog
