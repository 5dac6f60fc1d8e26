// The two running examples of "Probabilistic Reasoning at Scale: Trigger Graphs to the Rescue", node by node
// and tree by tree.
#include "reason/trees/trigger_graph.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "engine/run.hpp"
#include "maybelog/maybelog.hpp"
#include "program/print.hpp"

namespace maybelog::reason {
namespace {

using Trees = std::multiset<std::string>;

/// The trigger graph of a whole program, with each rule on a line of its own.
class Grown {
 public:
  Grown(const std::string& program, Options options) {
    engine_.add_text(program, "program");
    options.all = true;
    options.magic = false;
    run_.emplace(engine_.inputs({}), options, rewrite::Keep::derivations);
    run_->reason_in_full();
    graph_ = run_->trees();
  }

  const TriggerGraph& graph() const { return *graph_; }
  std::size_t size() const { return graph_->nodes().size(); }

  /// Such as `v3 = line 2 over v1 v2`.
  std::string node(std::size_t number) {
    const TriggerGraph::Node& node = graph_->nodes().at(number - 1);
    std::string text = fmt::format("v{} = line {}", number,
                                   run_->model().rules.rules[node.rule].clause->location.place().line);
    if (!node.parents.empty()) text += " over";
    for (const NodeId parent : node.parents) text += fmt::format(" v{}", index_of(parent) + 1);
    return text;
  }

  Trees trees(std::size_t number) {
    Trees trees;
    for (const TreeId tree : graph_->nodes().at(number - 1).trees) trees.insert(print(tree));
    return trees;
  }

 private:
  /// `root[child child]` for an AND tree, and `root{member | member}` for an OR tree.
  std::string print(TreeId tree) {
    const bool is_or = graph_->is_collapsed(tree);
    std::string children;
    for (std::size_t i = 0; i < graph_->children(tree).size(); ++i) {
      const TreeId child = graph_->children(tree)[i];
      children += i == 0 ? "" : is_or ? " | " : " ";
      children += child == TreeId::leaf ? print(premise(tree, i)) : print(child);
    }
    return print(graph_->program().fact(graph_->root(tree))) +
           (is_or ? "{" + children + "}" : "[" + children + "]");
  }

  Fact premise(TreeId tree, std::size_t i) {
    const GroundProgram::Instance& instance = graph_->program().instances()[graph_->instance(tree)];
    const Instances& own = run_->model().instances[instance.rule];
    return {run_->model().rules.rules[instance.rule].body[own.recorded[i]].predicate,
            own[instance.position][1 + i]};
  }

  std::string print(Fact fact) {
    std::string text;
    print_atom(text, run_->model().rules[fact.predicate].signature.name,
               run_->model().relation(fact.predicate).row(fact.row), run_->context().symbols);
    return text;
  }

  Engine engine_;
  std::optional<maybelog::Run> run_;
  const TriggerGraph* graph_;
};

const Options algorithm_1{.collapse = Collapse::none};

Options algorithm_2(unsigned threshold) {
  return {.collapse = Collapse::node, .threshold = threshold};
}

const char* const reachability =
    "p(X,Y) :- e(X,Y).\n"
    "p(X,Y) :- p(X,Z), p(Z,Y).\n"
    "0.5::e(a,b). 0.5::e(b,c). 0.5::e(a,c). 0.5::e(c,b).";

std::string collapsing(int n) {
  std::string program =
      "r(X,Y) :- q(X,Y).\n"
      "t(X) :- r(X,Y).\n"
      "r(X,Y) :- t(X), s(X,Y).\n"
      "0.5::s(a,b1).";
  for (int i = 1; i <= n; ++i) program += fmt::format(" 0.5::q(a,b{}).", i);
  return program;
}

TEST(Algorithm1, GrowsTheReachabilityExample) {
  Grown grown(reachability, algorithm_1);
  ASSERT_EQ(grown.size(), 2);
  EXPECT_EQ(grown.node(1), "v1 = line 1");
  EXPECT_EQ(grown.trees(1), (Trees{"p(a,b)[e(a,b)]", "p(b,c)[e(b,c)]", "p(a,c)[e(a,c)]", "p(c,b)[e(c,b)]"}));
  EXPECT_EQ(grown.node(2), "v2 = line 2 over v1 v1");
  // The paper's figure has the first three, and leaves out the fourth.
  EXPECT_EQ(grown.trees(2),
            (Trees{"p(a,c)[p(a,b)[e(a,b)] p(b,c)[e(b,c)]]", "p(b,b)[p(b,c)[e(b,c)] p(c,b)[e(c,b)]]",
                   "p(a,b)[p(a,c)[e(a,c)] p(c,b)[e(c,b)]]", "p(c,c)[p(c,b)[e(c,b)] p(b,c)[e(b,c)]]"}));
  // The third round makes trees, and finds every one redundant.
  EXPECT_GT(grown.graph().tree_count(), 8);
}

TEST(Algorithm1, StopsAtAHeight) {
  Grown grown(reachability, {.depth = 1, .collapse = Collapse::none});
  ASSERT_EQ(grown.size(), 1);
  EXPECT_EQ(grown.trees(1).size(), 4);
}

TEST(Algorithm1, KeepsEachTreeOfTheCollapsingExample) {
  Grown grown(collapsing(3), algorithm_1);
  ASSERT_EQ(grown.size(), 3);
  EXPECT_EQ(grown.node(1), "v1 = line 1");
  EXPECT_EQ(grown.trees(1), (Trees{"r(a,b1)[q(a,b1)]", "r(a,b2)[q(a,b2)]", "r(a,b3)[q(a,b3)]"}));
  EXPECT_EQ(grown.node(2), "v2 = line 2 over v1");
  EXPECT_EQ(grown.trees(2),
            (Trees{"t(a)[r(a,b1)[q(a,b1)]]", "t(a)[r(a,b2)[q(a,b2)]]", "t(a)[r(a,b3)[q(a,b3)]]"}));
  EXPECT_EQ(grown.node(3), "v3 = line 3 over v2");
  EXPECT_EQ(grown.trees(3),
            (Trees{"r(a,b1)[t(a)[r(a,b2)[q(a,b2)]] s(a,b1)]", "r(a,b1)[t(a)[r(a,b3)[q(a,b3)]] s(a,b1)]"}));
}

TEST(Algorithm2, CollapsesTheCollapsingExample) {
  Grown grown(collapsing(3), algorithm_2(3));
  const std::string any_t = "t(a){t(a)[r(a,b1)[q(a,b1)]] | t(a)[r(a,b2)[q(a,b2)]] | t(a)[r(a,b3)[q(a,b3)]]}";
  ASSERT_EQ(grown.size(), 3);
  EXPECT_EQ(grown.trees(1).size(), 3);
  EXPECT_EQ(grown.trees(2), Trees{any_t});
  // One unfolding repeats r(a,b1), but the others do not, so the tree stays.
  EXPECT_EQ(grown.trees(3), Trees{"r(a,b1)[" + any_t + " s(a,b1)]"});
}

TEST(Algorithm2, CollapsesFromTheThresholdOn) {
  EXPECT_EQ(Grown(collapsing(9), algorithm_2(10)).trees(2).size(), 9);
  EXPECT_EQ(Grown(collapsing(10), algorithm_2(10)).trees(2).size(), 1);
}

TEST(Algorithm2, StopsWhereTheRedundancyTestAloneWouldNot) {
  std::string program =
      "s(X) :- start(X).\ns(Y) :- s(X), link(X,Y).\nlink(X,Y) :- node(X), node(Y), X \\== Y.\n";
  constexpr int nodes = 6;
  for (int i = 0; i < nodes; ++i) program += fmt::format("node({0}). 0.1::start({0}). ", i);
  const Grown grown(program, algorithm_2(2));
  EXPECT_GT(grown.size(), nodes);
  for (const TriggerGraph::Node& node : grown.graph().nodes()) EXPECT_LE(node.depth, nodes + 2);
}

std::uint64_t count_of(const Answers& answers, std::string_view name) {
  return std::ranges::find(answers.statistics().counts, name, &Statistics::Count::name)->value;
}

TEST(Policies, CountTheNodesThatTheyExportAndAddToTheSameDerivations) {
  Program program(collapsing(12));
  std::vector<std::uint64_t> derivations;
  for (const Collapse collapse : {Collapse::fact, Collapse::node, Collapse::none}) {
    const Options options{.collapse = collapse};
    const Answers answers = program.query("r(a,_)", options);
    EXPECT_EQ(count_of(answers, "nodes"), program.trigger_graph("r(a,_)", options).nodes.size());
    derivations.push_back(count_of(answers, "derivations"));
  }
  EXPECT_LT(derivations[0], derivations[1]);
  EXPECT_LT(derivations[1], derivations[2]);
}

TEST(Policies, GrowTreesBeforeTheModelIsComplete) {
  Engine engine;
  engine.add_text("0.5::a. 0.5::b. n(0). n(N) :- n(M), a, N is M+1. n(N) :- n(M), b, N is M+1. query(n(_)).",
                  "program");
  maybelog::Run run(engine.inputs({}), algorithm_1);
  run.max_tree_steps = 10'000;
  run.prepare();
  EXPECT_THROW(run.reason_in_full(), Stopped);
  EXPECT_LT(run.model().rounds, 20);
}

TEST(Algorithm2, MergesTheTreesOfEachFactBeforeCounting) {
  Engine engine;
  engine.add_text(
      "n(X) :- between(1,5,X). 0.1::s(X) :- n(X). 0.2::link(X,Y) :- n(X), n(Y). s(Y) :- s(X), link(X,Y). "
      "query(s(_)).",
      "program");
  const auto literals = [&](const Options& options) {
    return maybelog::Run(engine.inputs({}), options).reason_in_full().lineage.literals.size();
  };
  EXPECT_LE(literals(algorithm_2(10)), literals({}));
  EXPECT_GT(literals(algorithm_1), 10 * literals({}));
}

TEST(Policies, TakeAFactForALeafOnceItIsCertain) {
  // The first tree of p rests on q, so the tree of q over it is redundant. Then p turns out to be certain.
  Program program(
      "0.5::e. next(0,1). next(1,2). next(2,3). next(3,4). next(4,5). q :- e. p :- q. q :- p. "
      "c(0). c(0) :- q. c(Y) :- c(X), next(X,Y). p :- c(5).");
  for (const Options& options : {algorithm_1, algorithm_2(1)})
    EXPECT_EQ(program.query("q", options)[0].probability, 1);
}

}  // namespace
}  // namespace maybelog::reason
