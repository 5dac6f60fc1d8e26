// What a stopped run prints. The runs are stopped by a limit on derivations, with all the time in the world.
#include <map>
#include <string>

#include <gtest/gtest.h>

#include "engine/run.hpp"
#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

constexpr double a_day = 86'400;

/// Each call of `p` makes two more, 65,535 in all, and each has a fact of its own.
std::string branching_demand() {
  return "0.5::seed(N) :- N > 0. 0.9::p(N,N) :- seed(N). "
         "0.5::p(N,X) :- N < 32768, M is 2*N, p(M,X). 0.5::p(N,X) :- N < 32768, M is 2*N+1, p(M,X). "
         "0.5::p(N,any) :- N < 32768, M is 2*N, p(M,_). query(p(1,_)).";
}

Answers answer_within(std::uint64_t derivations, const std::string& program, Options options = {},
                      reason::Deferral deferral = {}, bool may_cut = false) {
  Engine engine;
  engine.add_text(program, "program");
  options.timeout = a_day;
  maybelog::Run run(engine.inputs({}), options);
  run.max_derivations = derivations;
  run.deferral = deferral;
  run.may_cut = may_cut;
  return run.answer();
}

std::map<std::string, Answer> by_atom(const Answers& answers) {
  std::map<std::string, Answer> found;
  for (const Answer& answer : answers) EXPECT_TRUE(found.emplace(answer.atom, answer).second) << answer.atom;
  return found;
}

/// The stopped run has the answers of the deepest run that the same limit lets finish, and no more than that.
void expect_deepest(std::uint64_t derivations, const std::string& program, const Options& options = {}) {
  unsigned depth = 1;
  while (answer_within(derivations, program, {.depth = depth + 1}).stopped() == Stop::none) ++depth;
  const Answers shallow = answer_within(derivations, program, {.depth = depth});
  ASSERT_GT(shallow.size(), 2);
  const Answers stopped = answer_within(derivations, program, options, {}, true);
  EXPECT_EQ(stopped.stopped(), Stop::memory);
  EXPECT_FALSE(stopped.complete());
  const std::map<std::string, Answer> found = by_atom(stopped);
  for (const Answer& answer : shallow) {
    ASSERT_TRUE(found.contains(answer.atom)) << answer.atom << " at depth " << depth;
    EXPECT_EQ(found.at(answer.atom).kind, Kind::bounds);
    EXPECT_GE(found.at(answer.atom).lower, answer.probability) << answer.atom;
    EXPECT_EQ(found.at(answer.atom).upper, 1);
  }
}

TEST(AStoppedRun, HasTheAnswersOfTheDeepestDepthThoughDemandExplodes) {
  expect_deepest(500, branching_demand());
  expect_deepest(500, branching_demand(), {.depth = 15});
  expect_deepest(500, branching_demand(), {.collapse = Collapse::node});
}

TEST(AStoppedRun, FindsTheDeepestDepthAmongMany) {
  expect_deepest(150,
                 "0.5::end(_). p(N,N) :- end(N). 0.9::p(N,X) :- N < 1000, N mod 1 =:= 0, M is N+1, q(M,X). "
                 "q(N,X) :- p(N,X). query(p(1,_)).");
}

TEST(AStoppedRun, TakesNoBoundFromADepthUnderNegationOrEvidence) {
  // At a small depth p(1,64) has no proof, so its negation would be certain.
  for (const char* addition : {R"( never :- \+ p(1,64). query(never).)", " evidence(seed(1), false)."}) {
    const Answers answers = answer_within(500, branching_demand() + addition);
    EXPECT_EQ(answers.stopped(), Stop::memory);
    for (const Answer& answer : answers) EXPECT_EQ(answer.lower, 0) << answer.atom;
  }
}

TEST(AStoppedRun, HasTrueBoundsWhereverItStops) {
  const std::string program =
      "0.5::e(a,b). 0.6::e(b,c). 0.7::e(c,a). 0.4::e(c,d). 0.3::e(b,d). 0.2::e(d,a). 0.5::f(a). 0.5::f(c). "
      "p(X,Y) :- e(X,Y). p(X,Y) :- p(X,Z), f(Z), p(Z,Y). query(p(a,_)). query(p(_,d)).";
  const std::map<std::string, Answer> exact = by_atom(Program(program).answer());
  std::size_t raised = 0;
  for (std::uint64_t derivations = 0; derivations < 100; ++derivations) {
    // The second records its instances backwards, and so may be stopped in either pass. The third tries
    // slices.
    for (const Answers& answers :
         {answer_within(derivations, program), answer_within(derivations, program, {}, {0, 0}),
          answer_within(derivations, program, {}, {}, true),
          answer_within(derivations, program, {.collapse = Collapse::node, .threshold = 1})}) {
      for (const Answer& answer : answers) {
        EXPECT_LE(answer.lower, exact.at(answer.atom).probability + 1e-12) << answer.atom;
        EXPECT_GE(answer.upper, exact.at(answer.atom).probability - 1e-12) << answer.atom;
        raised += answer.kind == Kind::bounds && answer.lower > 0 ? 1 : 0;
      }
    }
  }
  EXPECT_GT(raised, 50);
}

TEST(AStoppedRun, RanksWhatTheDepthsFound) {
  const Answers answers = answer_within(500, branching_demand(), {.above = 0.1});
  EXPECT_EQ(answers.stopped(), Stop::memory);
  EXPECT_GE(by_atom(answers).at("p(1,1)").lower, 0.45);
  EXPECT_GE(by_atom(answer_within(500, branching_demand(), {.best = 1})).at("p(1,1)").lower, 0.45);
}

TEST(ARunThatFinishes, TriesNoDepth) {
  Options options;
  options.on_progress = [](const Progress& progress) { EXPECT_NE(progress.stage, "deepening"); };
  const Answers answers =
      answer_within(1000, "0.5::p(1). p(N) :- p(M), M < 9, N is M+1. query(p(_)).", options);
  EXPECT_EQ(answers.stopped(), Stop::none);
  for (const Statistics::Stage& stage : answers.statistics().stages) EXPECT_NE(stage.name, "deepening");
}

TEST(APause, RunsItsErrandOnceAndOnlyWhenDue) {
  Budget budget;
  int errands = 0;
  budget.set_pause(a_day, [&] { ++errands; });
  budget.check();
  EXPECT_EQ(errands, 0);
  budget.set_pause(-1, [&] { ++errands; });
  Workers(4).for_each(100, [&](std::size_t /*task*/, unsigned /*worker*/) { budget.check(); });
  EXPECT_EQ(errands, 1);
}

}  // namespace
}  // namespace maybelog
