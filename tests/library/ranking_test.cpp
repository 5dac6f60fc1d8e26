// `Options::best` and `Options::above`: what counts as a query, the order, and what is left uncounted.
#include <string>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

const std::string scores =
    "0.2::e(a,x). 0.9::e(a,y). 0.5::e(a,z). 0.7::e(b,x). 0.1::e(b,y). 0.7::e(b,z). p(X,Y) :- e(X,Y), true. "
    "p(c,c). wanted(b). wanted(a). ";

std::string listed(const std::string& program, const Options& options) {
  std::string atoms;
  for (const Answer& answer : Program(program).answer(options)) atoms += answer.atom + ' ';
  return atoms;
}

TEST(Ranking, ListsEachQuerysBestFirst) {
  EXPECT_EQ(listed(scores + "query(p(b,_)). query(p(a,_)).", {.best = 2}), "p(b,x) p(b,z) p(a,y) p(a,z) ");
  EXPECT_EQ(listed(scores + "query(p(_,_)).", {.best = 3}), "p(c,c) p(a,y) p(b,x) ");
  EXPECT_EQ(listed(scores + "query(p(X,X)). query(p(d,d)).", {.best = 9}), "p(c,c) p(d,d) ");
  EXPECT_EQ(listed(scores + "query(\\+p(a,_)). query(p(a,_)).", {.best = 1}), "\\+p(a,x) p(a,y) ");
}

TEST(Ranking, TakesEachInstanceOfABodyForAQuery) {
  EXPECT_EQ(listed(scores + "query(p(X,_)) :- wanted(X).", {.best = 1}), "p(a,y) p(b,x) ");
  EXPECT_EQ(listed(scores + "query(p(_,Y)) :- e(a,Y).", {.best = 1}), "p(b,x) p(a,y) p(b,z) ");
}

TEST(Ranking, ListsNoAnswerTwice) {
  EXPECT_EQ(listed(scores + "query(p(a,_)). query(p(_,y)). query(p(a,_)).", {.best = 2}),
            "p(a,y) p(a,z) p(b,y) ");
}

TEST(Ranking, KeepsTheUsualOrderAboveAProbability) {
  EXPECT_EQ(listed(scores + "query(p(_,_)).", {.above = 0.7}), "p(a,y) p(b,x) p(b,z) p(c,c) ");
  EXPECT_EQ(listed(scores + "query(p(a,_)). query(p(b,_)).", {.best = 2, .above = 0.8}), "p(a,y) ");
}

TEST(Ranking, IsNotSwayedByRounding) {
  const std::string program = "0.1::a. 0.7::b. 0.07::c. q(1) :- a, b. q(2) :- c. query(q(_)).";
  ASSERT_LT(Program(program).answer()[0].probability, 0.07);
  EXPECT_EQ(listed(program, {.best = 1}), "q(1) ");
  EXPECT_EQ(listed(program, {.above = 0.07}), "q(1) q(2) ");
}

TEST(Ranking, GoesByTheEvidence) {
  EXPECT_EQ(listed(scores + "query(p(a,_)). evidence(p(a,x)).", {.best = 1}), "p(a,x) ");
}

/// `reach(59)` is far too hard to count exactly.
std::string dense_network() {
  std::string text = "reach(0). reach(Y) :- reach(X), link(X,Y). query(q(_)). ";
  for (int from = 0; from < 60; ++from) {
    for (const int step : {1, 7, 11, 23, 37})
      text += fmt::format("0.1::link({},{}). ", from, (from * 7 + step) % 60);
  }
  return text;
}

TEST(Ranking, StopsCountingWhatBoundsRuleOut) {
  // Quick bounds see that the first is at most 0.2. On cycles they see nothing, so the second takes a method.
  for (const char* hard : {"0.2::q(hard) :- reach(59).", "q(hard) :- reach(59)."}) {
    for (const Options& options : {Options{.best = 1}, Options{.above = 0.6}})
      EXPECT_EQ(listed(dense_network() + hard + " 0.6::q(easy).", options), "q(easy) ") << hard;
  }
}

TEST(Ranking, ListsWhatBoundsLeaveUndecided) {
  const std::string program = dense_network() + "q(1) :- reach(59). q(2) :- reach(59). 1e-30::q(3).";
  EXPECT_EQ(listed(program, {.epsilon = 0.01, .best = 1}), "q(1) q(2) ");
}

TEST(Ranking, IsRefusedWhereItMeansNothing) {
  Program program(scores + "query(p(a,_)).");
  EXPECT_THROW(program.answer({.best = 0}), UsageError);
  EXPECT_THROW(program.answer({.above = 1.5}), UsageError);
  EXPECT_THROW(program.export_as(Export::problog, {}, {.best = 1}), UsageError);
}

}  // namespace
}  // namespace maybelog
