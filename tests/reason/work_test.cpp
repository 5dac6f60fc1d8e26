// What the rewrites and the grounder save, counted in derivations, and what happens at a limit.
#include <atomic>
#include <cmath>
#include <string>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "engine/run.hpp"
#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

std::uint64_t count_of(const Answers& answers, std::string_view name) {
  for (const Statistics::Count& count : answers.statistics().counts) {
    if (count.name == name) return count.value;
  }
  ADD_FAILURE() << "no count of " << name;
  return 0;
}

std::uint64_t derivations(const std::string& program, std::string_view query, const Options& options = {}) {
  return count_of(Program(program).query(query, options), "derivations");
}

/// The pattern for each i below `count`, with {0} for i and {1} for i + 1.
std::string repeat(int count, std::string_view pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1) + ' ';
  return text;
}

TEST(MagicSets, BindTheSelectiveAtomFirst) {
  const std::string program = repeat(1000, "0.5::enrolled(s{0}). 0.5::takes(s{0},c{0}).") +
                              "student(X) :- enrolled(X). student(X) :- other(X). other(nobody). "
                              "q(X) :- student(X), takes(X,c7).";
  EXPECT_LT(derivations(program, "q(X)"), 10);
  EXPECT_GT(derivations(program, "q(X)", {.magic = false}), 1000);
}

TEST(Closures, AreLinearFromEitherEnd) {
  for (const char* rule :
       {"p(X,Z) :- p(X,Y), p(Y,Z).", "p(X,Z) :- e(X,Y), p(Y,Z).", "p(X,Z) :- p(X,Y), e(Y,Z)."}) {
    const std::string program = repeat(300, "e({0},{1}).") + "p(X,Y) :- e(X,Y). " + rule;
    EXPECT_LT(derivations(program, "p(0,X)"), 2000) << rule;
    EXPECT_LT(derivations(program, "p(X,300)"), 2000) << rule;
  }
}

TEST(Bodies, LoseAtomsThatTheOthersImply) {
  const std::string program =
      repeat(1000, "0.5::works(p{0},lab).") + "body(D) :- works(_,D). staff(X) :- works(X,D), body(D).";
  EXPECT_LT(derivations(program, "staff(p1)"), 10);
}

TEST(Bodies, AreFactoredIntoIndependentParts) {
  const std::string program = repeat(200, "0.01::a(x,{0}). 0.01::b(x,{0}).") + "q(X) :- a(X,Y), b(X,Z).";
  EXPECT_LT(derivations(program, "q(X)"), 500);
  EXPECT_NEAR(Program(program).query("q(X)")[0].probability, std::pow(1 - std::pow(0.99, 200), 2), 1e-12);
}

TEST(Rules, OfProbabilityOneLeaveNoLineage) {
  Program program(repeat(100, "e({0}).") + "1.0::p(X) :- e(X). q :- p(_).");
  EXPECT_EQ(count_of(program.query("q"), "recorded instances"), 0);
  EXPECT_EQ(program.compile("q", {"p"}).probabilities().size(), 1);
}

TEST(Grounding, FollowsLongChainsOfFactsRulesAndNumbers) {
  constexpr int steps = 20'000;
  const std::string facts = repeat(steps, "e({0},{1}).") + "0.5::r(0). r(Y) :- r(X), e(X,Y).";
  const std::string rules = repeat(steps, "r({1}) :- r({0}).") + "0.5::r(0).";
  const std::string numbers = "0.5::r(0). r(N) :- N > 0, M is N-1, r(M).";
  for (const std::string& program : {facts, rules, numbers}) {
    const Answers answers = Program(program).query(fmt::format("r({})", steps));
    EXPECT_EQ(answers[0].probability, 0.5);
    EXPECT_LT(count_of(answers, "derivations"), 4 * steps);
  }
}

TEST(Instances, AreRecordedOnceHoweverTheirHeadIsAskedFor) {
  const std::string program = repeat(100, "0.01::e(a,{0}). 0.5::f({0},b).") +
                              "p(X,Y) :- e(X,Z), f(Z,Y). q :- p(a,_). q :- p(_,b). q :- p(a,b).";
  const Answers answers = Program(program).query("q");
  EXPECT_NEAR(answers[0].probability, 1 - std::pow(0.995, 100), 1e-12);
  EXPECT_GT(count_of(answers, "derivations"), 300);
  EXPECT_LT(count_of(answers, "recorded instances"), 110);
}

TEST(Instances, AreRecordedOnlyForTheAnswersWhereTheyOutnumberTheFacts) {
  // 216,000 instances of 3,600 facts, after as many of the facts of `e`.
  Engine engine;
  engine.add_text(repeat(60, "n({0}).") +
                      "0.1::e(X,Y) :- n(X), n(Y). two(X,Y) :- e(X,Z), e(Z,Y), X \\== Z, Z \\== Y. "
                      "later(X,Y) :- e(X,Y). later(X,Y) :- two(X,Y). query(later(1,2)).",
                  "program");
  const auto answer = [&](reason::Deferral deferral) {
    maybelog::Run run(engine.inputs({}), {.magic = false});
    run.deferral = deferral;
    return run.answer();
  };
  const Answers eager = answer({});
  const Answers deferred = answer({.min_instances = 0, .min_instances_per_fact = 2});
  EXPECT_NEAR(eager[0].probability, 1 - 0.9 * std::pow(0.99, 58), 1e-12);
  EXPECT_NEAR(deferred[0].probability, eager[0].probability, 1e-12);
  EXPECT_LT(count_of(deferred, "recorded instances"), count_of(eager, "recorded instances") * 2 / 3);
}

TEST(Resolver, FollowsLongListsAndChains) {
  const std::string program =
      "0.5::count([],0). count([_|T],N) :- count(T,M), N is M+1. "
      "size(N) :- numlist(1,50000,L), count(L,N).";
  const Answers answers = Program(program).query("size(_)");
  ASSERT_EQ(answers.size(), 1);
  EXPECT_EQ(answers[0].atom, "size(50000)");
  EXPECT_EQ(answers[0].probability, 0.5);
}

TEST(Aggregates, LeaveNoChainOverCertainRows) {
  const std::string program = repeat(1000, "n({0}).") + "total(S) :- aggregate_all(sum(X), n(X), S).";
  EXPECT_EQ(Program(program).query("total(_)")[0].atom, "total(499500)");
  EXPECT_LT(derivations(program, "total(_)"), 10);
}

TEST(Grounding, NumbersRowsAlikeOnAnyThreads) {
  const std::string program =
      "0.3::e(X,Y) :- between(1,200,X), between(1,200,Y), (X*Y) mod 3 =:= 1. "
      "0.001::f(Y) :- between(1,200,Y). q(X) :- e(X,Y), f(Y).";
  const Answers one = Program(program).query("q(X)", {.threads = 1});
  const Answers several = Program(program).query("q(X)", {.threads = 4});
  ASSERT_EQ(one.size(), several.size());
  for (std::size_t i = 0; i < one.size(); ++i) {
    EXPECT_EQ(one[i].atom, several[i].atom);
    EXPECT_EQ(one[i].probability, several[i].probability);
  }
}

TEST(Grounding, LeavesLowerBoundsWhenInterrupted) {
  // The first answer needs two rounds; the whole model has 10^12 facts.
  Program program(repeat(1000, "n({0}).") +
                  "0.5::seed. big(0,0,0,0) :- seed. big(B,C,D,N) :- big(_,B,C,D), n(N). "
                  "0.5::coin. q :- big(A,B,C,D), A + B + C + D >= 0, coin.");
  std::atomic<bool> interrupt = false;
  Options options{.interrupt = &interrupt, .magic = false};
  options.on_progress = [&](const Progress& progress) { interrupt = interrupt || progress.done > 5000; };
  const Answers answers = program.query("q", options);
  EXPECT_EQ(answers.stopped(), Stop::interrupt);
  EXPECT_FALSE(answers.complete());
  for (const Answer& answer : answers) {
    EXPECT_EQ(answer.kind, Kind::bounds);
    EXPECT_LE(answer.lower, 0.25);
    EXPECT_EQ(answer.upper, 1);
  }
}

TEST(Answers, ComeInTheStandardOrderOfTerms) {
  const std::string program = repeat(40, "p(a_long_common_prefix_{0}, {0}). p(a_long_common_prefix_, {1}).") +
                              "p(2.5, x). p(2, x). p(f(a), x). p('', x).";
  const Answers answers = Program(program).query("p(X,Y)");
  ASSERT_EQ(answers.size(), 84);
  EXPECT_EQ(answers[0].atom, "p(2,x)");
  EXPECT_EQ(answers[1].atom, "p(2.5,x)");
  EXPECT_EQ(answers[83].atom, "p(f(a),x)");
  const Answers texts = Program(program).query("q(X,Y) :- p(X,Y), atom(X), integer(Y)");
  for (std::size_t i = 1; i < texts.size(); ++i) EXPECT_LT(texts[i - 1].args, texts[i].args);
}

TEST(Program, IsUnchangedByATextWithAFault) {
  Program program("0.5::a.");
  EXPECT_THROW(program.add_text("0.5::a. b :- a. 7::c."), InputError);
  EXPECT_EQ(program.query("a")[0].probability, 0.5);
  EXPECT_THROW(program.query("b"), InputError);
}

}  // namespace
}  // namespace maybelog
