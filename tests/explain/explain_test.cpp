// What explanations say, case by case, and that they stay quick where unfolding would not end.
#include <cmath>
#include <sstream>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

using Texts = std::vector<std::string>;

ExplainedAnswer explain(const std::string& text, std::string_view query, Detail detail = {}) {
  return Program(text).explain(query, {}, detail).answers.at(0);
}

/// `atom@line[premise premise]`, or with braces where any premise will do.
std::string print(const std::vector<Step>& steps, std::size_t position = 0) {
  const Step& step = steps[position];
  const bool is_any = step.kind == Step::Kind::any;
  std::string text = is_any ? step.atom : fmt::format("{}@{}", step.atom, step.line);
  for (const std::size_t& premise : step.premises)
    text += (&premise != step.premises.data() ? " " : is_any ? "{" : "[") + print(steps, premise);
  return text + (step.premises.empty() ? "" : is_any ? "}" : "]");
}

Texts proofs_of(const ExplainedAnswer& explained) {
  Texts trees;
  for (const Proof& proof : explained.proofs) trees.push_back(print(proof.steps));
  return trees;
}

/// `line: held... / goal: attempts...`
Texts failures_of(const std::string& text, std::string_view query) {
  Texts lines;
  for (const Failure& failure : explain(text, query).failures) {
    std::string& line = lines.emplace_back(fmt::format("{}:", failure.line));
    for (const std::string& goal : failure.held) line += ' ' + goal;
    line += " / " + failure.goal;
    for (const std::string& attempt : failure.attempts) line += ' ' + attempt;
  }
  return lines;
}

std::string written(const Explanation& explanation, Explanation::Format format) {
  std::ostringstream stream;
  explanation.write(stream, format);
  return stream.str();
}

const std::string paths =
    "0.5::e(a,b). 0.6::e(b,c). 0.2::e(a,c). 0.5::e(c,b).\n"
    "p(X,Y) :- e(X,Y).\n"
    "p(X,Y) :- p(X,Z), p(Z,Y).\n";

TEST(Proofs, FollowTheRulesAsWritten) {
  const ExplainedAnswer explained = explain(paths, "p(a,c)");
  EXPECT_EQ(proofs_of(explained),
            (Texts{"p(a,c)@3[p(a,b)@2[e(a,b)@1] p(b,c)@2[e(b,c)@1]]", "p(a,c)@2[e(a,c)@1]"}));
  EXPECT_DOUBLE_EQ(explained.proofs[0].probability, 0.3);
  EXPECT_DOUBLE_EQ(explained.covered, 0.44);
  EXPECT_EQ(explained.proofs[0].steps[0].rule, "p(X,Y) :- p(X,Z), p(Z,Y)");
  EXPECT_EQ(explained.proofs[0].steps[0].other_derivations, 1);
}

TEST(Proofs, ShowCertainStepsAndRepeatedRows) {
  EXPECT_EQ(proofs_of(explain("k(a). 0.4::c.\n0.7::c.\nl(X) :- k(X).\nq :- l(_), c.", "q")),
            (Texts{"q@4[l(a)@3[k(a)@1] c@2]", "q@4[l(a)@3[k(a)@1] c@1]"}));
}

TEST(Proofs, PayOnceForASharedCoin) {
  const ExplainedAnswer explained = explain("0.5::s.\n0.6::a :- s.\nb :- a.\nq :- a, b.\n0.2::q.", "q");
  EXPECT_EQ(proofs_of(explained), (Texts{"q@4[a@2[s@1] b@3[a@2[s@1]]]", "q@5"}));
  EXPECT_DOUBLE_EQ(explained.proofs[0].probability, 0.3);
  EXPECT_EQ(explained.proofs[0].steps.size(), 4);
}

TEST(Proofs, SpellOutNegatedGoals) {
  const std::string text = "0.5::n(1). 0.3::e(1,2). 0.5::m(2).\nq(X) :- n(X), \\+e(X,_), \\+(e(X,Y), m(Y)).";
  EXPECT_EQ(proofs_of(explain(text, "q(1)")), Texts{"q(1)@2[n(1)@1 \\+e(1,_)@2 \\+(e(1,Y), m(Y))@2]"});
  EXPECT_DOUBLE_EQ(explain(text, "q(1)").proofs[0].probability, 0.35);
  EXPECT_EQ(proofs_of(explain("0.5::a. 0.2::b.\nq :- a.\n\\+q :- b.", "q")),
            Texts{"q@3[q@2[a@1] nothing blocks q@3]"});
}

TEST(Proofs, HideThePredicateOfALongDisjunction) {
  std::string text = "0.9::a. 0.1::b.\nq :- (a;b)";
  for (int i = 1; i < 8; ++i) text += ", (a;b)";
  EXPECT_EQ(proofs_of(explain(text + '.', "q", {1})), Texts{"q@2[a@1 a@1 a@1 a@1 a@1 a@1 a@1 a@1]"});
}

TEST(Proofs, AreFoundAmongBillions) {
  const std::string stages =
      "0.9::a(_). 0.8::b(_). 0.05::x(_). 0.05::y(_). broken(I) :- x(I); y(I).\n"
      "s(I) :- a(I), \\+broken(I); b(I).\n"
      "p(0). p(I) :- I > 0, J is I-1, p(J), s(I).\n"
      "0.5::c. q :- c. q :- p(40), r. r :- c, a(1).";
  const ExplainedAnswer explained = explain(stages, "p(40)");
  const double stage = 0.9 * 0.95 * 0.95;
  EXPECT_NEAR(explained.proofs.at(0).probability / std::pow(stage, 40), 1, 1e-9);
  EXPECT_NEAR(explained.proofs.at(2).probability / (std::pow(stage, 39) * 0.8), 1, 1e-9);
  EXPECT_EQ(explain(stages, "q").proofs.size(), 1) << "the others all contain it";
}

TEST(Proofs, AreFoundInAGridWithCycles) {
  const std::string grid =
      "0.9::e(X,Y) :- between(0,143,X), (X mod 12 < 11, Y is X+1; X < 132, Y is X+12).\n"
      "link(X,Y) :- e(X,Y); e(Y,X).\n"
      "r(0). r(Y) :- r(X), link(X,Y).";
  const Explanation explanation = Program(grid).explain("r(143)", {.epsilon = 1}, {5, 0});
  ASSERT_EQ(explanation.answers.at(0).proofs.size(), 5);
  for (const Proof& proof : explanation.answers[0].proofs)
    EXPECT_NEAR(proof.probability, std::pow(0.9, 22), 1e-12);
}

TEST(Proofs, AreFoundWhereDerivationsShareCoins) {
  const std::string heads =
      "P::toss(I) :- between(1,40,I), P is I/50.\n"
      "heads(_,0). heads(I,K) :- I > 0, K > 0, J is I-1, L is K-1, (heads(J,K); heads(J,L), toss(I)).";
  double best = 1;
  for (int i = 21; i <= 40; ++i) best *= i / 50.0;
  const ExplainedAnswer explained = explain(heads, "heads(40,20)");
  EXPECT_NEAR(explained.proofs.at(0).probability / best, 1, 1e-9);
  EXPECT_NEAR(explained.proofs.at(1).probability / best, 20.0 / 21, 1e-9);
}

TEST(Proofs, OfAClosureDoNotNeedEveryTripleOfNodes) {
  std::string chain = "p(X,Y) :- e(X,Y). p(X,Y) :- p(X,Z), p(Z,Y).";
  for (int node = 1; node <= 3000; ++node) chain += fmt::format(" 0.999::e({},{}).", node, node + 1);
  const ExplainedAnswer explained = explain(chain, "p(1,3001)");
  ASSERT_EQ(explained.proofs.size(), 1);
  EXPECT_NEAR(explained.proofs[0].probability, std::pow(0.999, 3000), 1e-12);
}

TEST(Proofs, MayBeDeep) {
  Program program("0.99999::e(X,Y) :- between(1,100000,X), Y is X+1. r(1). r(Y) :- r(X), e(X,Y).");
  const Explanation explanation = program.explain("r(100001)");
  ASSERT_EQ(explanation.answers.at(0).proofs.size(), 1);
  EXPECT_EQ(explanation.answers[0].proofs[0].steps.size(), 200'001);
  const std::string text = written(explanation, Explanation::Format::text);
  EXPECT_LT(text.size(), 100'000);
  EXPECT_NE(text.find("more steps"), std::string::npos);
  EXPECT_NE(program.export_as(Export::dnf, "r(100001)").find("p cnf 100000 1\n"), std::string::npos);
}

TEST(Export, ShowsTheRewrittenRules) {
  Program program("n(1). 0.5::m(2). 0.4::p(X) :- n(X), X < 2, \\+m(X), m(_). evidence(m(2)).");
  const std::string rules = program.export_as(Export::rules, "p(X)");
  for (const char* part : {"0.4::'answer p'(X) :- ", "X < 2", "'no m'(X)", "m(_1)",
                           "'no m'(_0) :- 'guard m'(_0), \\+m(_0).\n", "'observed m'(2) :- m(2).\n"}) {
    EXPECT_NE(rules.find(part), std::string::npos) << part << " is not in\n" << rules;
  }
}

TEST(Explanation, SaysWhenItWasStopped) {
  const std::atomic<bool> interrupt = true;
  EXPECT_EQ(Program(paths).explain("p(a,c)", {.interrupt = &interrupt}).stopped, Stop::interrupt);
  EXPECT_THROW(Program(paths).export_as(Export::cnf, "p(a,c)", {.interrupt = &interrupt}), LimitError);
}

TEST(WhyNot, NamesTheFailingGoalOfEachRule) {
  EXPECT_EQ(failures_of(paths, "p(b,a)"), (Texts{"2: / e(b,a)", "3: p(b,Z) / p(Z,a) p(c,a) p(b,a)"}));
  EXPECT_EQ(failures_of("f(a).\nq(a,X) :- f(X).\nq(g(X),X) :- f(X), \\+f(X).", "q(g(a),a)"),
            Texts{"3: f(a) / \\+f(a)"});
}

TEST(WhyNot, LetsGoalsWaitForTheirValues) {
  EXPECT_EQ(failures_of("n(1). n(2).\nq :- X > 5, n(X).", "q"), Texts{"2: n(X) / X > 5 1 > 5 2 > 5"});
  EXPECT_EQ(failures_of("n(1). m(5).\nq :- X = Y, n(X), m(Y).", "q"), Texts{"2: n(X) X = Y / m(Y) m(1)"});
}

TEST(WhyNot, BlamesNoGoalIfTheyOnlyFailTogether) {
  EXPECT_EQ(failures_of("0.5::a; 0.5::b.\nq :- a, b.", "q"), Texts{"2: a b / "});
}

/// `line depth parents: trees`
Texts nodes_of(const TriggerGraph& graph) {
  Texts lines;
  for (const TriggerGraph::Node& node : graph.nodes) {
    std::string& line = lines.emplace_back(fmt::format("line {} depth {}", node.line, node.depth));
    for (const std::size_t parent : node.parents) line += fmt::format(" v{}", parent + 1);
    for (const std::size_t tree : node.trees) line += ", " + print(graph.steps, tree);
  }
  return lines;
}

TEST(TriggerGraph, HasTheTreesOfEachPolicy) {
  Program program("0.5::e(1). 0.5::e(2).\nt :- e(_).\nu :- t.");
  const std::string apart = "line 2 depth 1, t@2[e(1)@1], t@2[e(2)@1]";
  const std::string joined = "t{t@2[e(1)@1] t@2[e(2)@1]}";
  EXPECT_EQ(nodes_of(program.trigger_graph("u", {.collapse = Collapse::none})),
            (Texts{apart, "line 3 depth 2 v1, u@3[t@2[e(1)@1]], u@3[t@2[e(2)@1]]"}));
  EXPECT_EQ(nodes_of(program.trigger_graph("u", {.collapse = Collapse::node, .threshold = 2})),
            (Texts{"line 2 depth 1, " + joined, "line 3 depth 2 v1, u@3[" + joined + ']'}));
  EXPECT_EQ(nodes_of(program.trigger_graph("u")), (Texts{apart, "line 3 depth 2 v1, u@3[" + joined + ']'}));
  EXPECT_EQ(program.trigger_graph("u").nodes[0].facts, Texts{"t"});
}

TEST(Export, WritesTheGroundProgramAsAUserWould) {
  EXPECT_EQ(Program("0.5::a(1). 0.5::a(2). 0.3::b; 0.4::c. 0.9::q(X) :- a(X), \\+b. evidence(c, false).")
                .export_as(Export::problog, "q(1)"),
            "0.5::a(1).\n0.4::c; 0.3::b.\n\n0.9::q(1) :- a(1), \\+b.\n\nquery(q(1)).\nevidence(c, false).\n");
}

TEST(Export, RefusesToUnfoldPastTheLimit) {
  Program program(
      "0.5::a(X) :- between(1,1100,X). 0.5::b(X) :- between(1,1100,X). s :- a(_). t :- b(_). q :- s, t.");
  EXPECT_THROW(program.export_as(Export::dnf, "q"), Error);
  EXPECT_LT(program.export_as(Export::cnf, "q").size(), 500'000);
}

}  // namespace
}  // namespace maybelog
