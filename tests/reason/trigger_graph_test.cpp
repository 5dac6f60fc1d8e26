// The two running examples of "Probabilistic Reasoning at Scale: Trigger Graphs to the Rescue", node by node
// and tree by tree.
#include "reason/trees/trigger_graph.hpp"

#include <set>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "engine/run.hpp"
#include "program/print.hpp"

namespace maybelog::reason {
namespace {

using Trees = std::multiset<std::string>;

/// The trigger graph of a whole program, with each rule on a line of its own.
class Grown {
 public:
  Grown(const std::string& program, TriggerGraph::Settings settings) {
    engine_.add_text(program, "program");
    run_.emplace(engine_.inputs({}), Options{.all = true, .magic = false}, rewrite::Keep::derivations);
    run_->prepare();
    run_->reason();
    graph_.emplace(run_->model(), run_->numbering(), settings, run_->context());
    graph_->grow();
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
    for (const TreeId tree : graph_->nodes().at(number - 1).trees) trees.insert(print(Literal(tree)));
    return trees;
  }

 private:
  /// `root[child child]` for an AND tree, and `root{member | member}` for an OR tree.
  std::string print(Literal literal) {
    const bool is_tree = graph_->is_tree(literal);
    const Fact fact = *run_->numbering().fact(is_tree ? Literal(graph_->root(literal.atom())) : literal);
    std::string text;
    print_atom(text, run_->model().rules[fact.predicate].signature.name,
               run_->model().relation(fact.predicate).row(fact.row), run_->context().symbols);
    if (!is_tree) return text;
    const bool is_or = graph_->is_collapsed(literal.atom());
    std::string children;
    for (const Literal child : graph_->children(literal.atom())) {
      children += (children.empty() ? "" : is_or ? " | " : " ") + print(child);
    }
    return is_or ? text + "{" + children + "}" : text + "[" + children + "]";
  }

  Engine engine_;
  std::optional<maybelog::Run> run_;
  std::optional<TriggerGraph> graph_;
};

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
  Grown grown(reachability, {});
  ASSERT_EQ(grown.size(), 2);
  EXPECT_EQ(grown.node(1), "v1 = line 1");
  EXPECT_EQ(grown.trees(1), (Trees{"p(a,b)[e(a,b)]", "p(b,c)[e(b,c)]", "p(a,c)[e(a,c)]", "p(c,b)[e(c,b)]"}));
  EXPECT_EQ(grown.node(2), "v2 = line 2 over v1 v1");
  // The paper's figure has the first three, and leaves out the fourth.
  EXPECT_EQ(grown.trees(2),
            (Trees{"p(a,c)[p(a,b)[e(a,b)] p(b,c)[e(b,c)]]", "p(b,b)[p(b,c)[e(b,c)] p(c,b)[e(c,b)]]",
                   "p(a,b)[p(a,c)[e(a,c)] p(c,b)[e(c,b)]]", "p(c,c)[p(c,b)[e(c,b)] p(b,c)[e(b,c)]]"}));
  // The third round makes trees, and finds every one redundant.
  EXPECT_EQ(grown.graph().rounds(), 3);
  EXPECT_GT(grown.graph().tree_count(), 8);
}

TEST(Algorithm1, StopsAtAHeight) {
  Grown grown(reachability, {.max_height = 1});
  ASSERT_EQ(grown.size(), 1);
  EXPECT_EQ(grown.trees(1).size(), 4);
}

TEST(Algorithm1, KeepsEachTreeOfTheCollapsingExample) {
  Grown grown(collapsing(3), {});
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
  Grown grown(collapsing(3), {.threshold = 3});
  const std::string any_t = "t(a){t(a)[r(a,b1)[q(a,b1)]] | t(a)[r(a,b2)[q(a,b2)]] | t(a)[r(a,b3)[q(a,b3)]]}";
  ASSERT_EQ(grown.size(), 3);
  EXPECT_EQ(grown.trees(1).size(), 3);
  EXPECT_EQ(grown.trees(2), Trees{any_t});
  // One unfolding repeats r(a,b1), but the others do not, so the tree stays.
  EXPECT_EQ(grown.trees(3), Trees{"r(a,b1)[" + any_t + " s(a,b1)]"});
}

TEST(Algorithm2, CollapsesFromTheThresholdOn) {
  EXPECT_EQ(Grown(collapsing(9), {.threshold = 10}).trees(2).size(), 9);
  EXPECT_EQ(Grown(collapsing(10), {.threshold = 10}).trees(2).size(), 1);
}

TEST(Algorithm2, StopsWhereTheRedundancyTestAloneWouldNot) {
  std::string program =
      "s(X) :- start(X).\ns(Y) :- s(X), link(X,Y).\nlink(X,Y) :- node(X), node(Y), X \\== Y.\n";
  constexpr int nodes = 6;
  for (int i = 0; i < nodes; ++i) program += fmt::format("node({0}). 0.1::start({0}). ", i);
  EXPECT_LE(Grown(program, {.threshold = 2}).graph().rounds(), nodes + 2);
}

}  // namespace
}  // namespace maybelog::reason
