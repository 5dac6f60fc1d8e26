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

Answers answer_within(std::uint64_t derivations, const std::string& program, Options options = {}) {
  Engine engine;
  engine.add_text(program, "program");
  options.timeout = a_day;
  maybelog::Run run(engine.inputs({}), options);
  run.max_derivations = derivations;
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
  const Answers stopped = answer_within(derivations, program, options);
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
