#include "explain/trigger_nodes.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "explain/step_list.hpp"
#include "reason/trees/trigger_graph.hpp"

namespace maybelog::explain {
namespace {

using Node = reason::TriggerGraph::Node;
using reason::NodeId;

/// With one OR for each fact, a fact enters joins once, from the node that first derives it. Its trees are
/// its instances, which are named by the atoms after those of the facts.
class FactGraph {
 public:
  FactGraph(reason::Model& model, const reason::Numbering& numbering, Budget& budget)
      : rules_(model.rules),
        program_(model, numbering, budget),
        homes_(numbering.atom_count()),
        trees_(homes_.size()) {
    std::vector<std::uint32_t> missing;
    for (const auto& instance : program_.instances()) {
      missing.push_back(std::ranges::count_if(program_.body(instance), reason::is_derived));
      if (missing.back() == 0) schedule(missing.size() - 1);
    }
    Pacer pacer(budget);
    while (!ready_.empty()) {
      pacer.step();
      const std::uint32_t position = ready_.front();
      ready_.pop_front();
      const AtomId head = program_.instances()[position].head;
      if (!add_tree(position)) continue;
      for (const std::uint32_t user : program_.uses(head)) {
        if (--missing[user] == 0) schedule(user);
      }
    }
  }

  const std::vector<Node>& nodes() const { return nodes_; }
  Tree tree(AtomId atom) const {
    if (index_of(atom) < trees_.size()) return {atom, {Instance::no_rule, trees_[index_of(atom)]}};
    const auto& instance = program_.instances()[index_of(atom) - trees_.size()];
    return {instance.head, {instance.rule, program_.body(instance)}};
  }

 private:
  /// Instances are taken in the order of their heights.
  void schedule(std::uint32_t position) {
    if (rules_.rules[program_.instances()[position].rule].height == 0) return ready_.push_front(position);
    ready_.push_back(position);
  }

  /// Returns whether it is the first of its fact.
  bool add_tree(std::uint32_t position) {
    const auto& instance = program_.instances()[position];
    Node node{instance.rule};
    for (const Literal literal : program_.body(instance)) {
      if (!reason::is_derived(literal)) continue;
      node.parents.push_back(homes_[index_of(literal.atom())]);
      node.height = std::max(node.height, nodes_[index_of(node.parents.back())].height);
    }
    node.height += rules_.rules[instance.rule].height;
    const auto [entry, is_new] = ids_.try_emplace({node.rule, node.parents}, id_at<NodeId>(nodes_.size()));
    if (is_new) nodes_.push_back(std::move(node));
    const auto tree = id_at<AtomId>(trees_.size() + position);
    nodes_[index_of(entry->second)].trees.push_back(tree);
    std::vector<Literal>& trees = trees_[index_of(instance.head)];
    trees.emplace_back(tree);
    if (trees.size() == 1) homes_[index_of(instance.head)] = entry->second;
    return trees.size() == 1;
  }

  const RuleSet& rules_;
  reason::GroundProgram program_;
  std::vector<NodeId> homes_;                // By fact
  std::vector<std::vector<Literal>> trees_;  // By fact
  std::deque<std::uint32_t> ready_;
  std::vector<Node> nodes_;
  std::map<std::pair<std::uint32_t, std::vector<NodeId>>, NodeId> ids_;
};

/// Leaves out the nodes of the rules that rewrites put in, and joins those of the copies of one rule.
TriggerGraph describe(const std::vector<Node>& nodes, const std::function<Tree(AtomId)>& tree_of,
                      Wording& wording, Budget& budget) {
  TriggerGraph graph;
  StepList steps(wording, tree_of, budget);
  std::vector<std::vector<std::size_t>> shown_as;  // By node: itself, or its nearest ancestors that are shown
  std::map<std::tuple<const Clause*, std::size_t, std::vector<std::size_t>>, std::size_t> positions;
  std::set<std::pair<std::size_t, AtomId>> listed_facts;
  for (const Node& node : nodes) {
    std::set<std::size_t> ancestors;
    for (const NodeId parent : node.parents)
      ancestors.insert(shown_as[index_of(parent)].begin(), shown_as[index_of(parent)].end());
    std::vector<std::size_t>& parents = shown_as.emplace_back(ancestors.begin(), ancestors.end());
    const Rule& rule = wording.model().rules.rules[node.rule];
    if (rule.height == 0) continue;
    const auto [entry, is_new] =
        positions.try_emplace({rule.clause, node.height, parents}, graph.nodes.size());
    if (is_new) {
      graph.nodes.push_back({.rule = wording.clause(*rule.clause), .depth = node.height, .parents = parents});
      locate(graph.nodes.back(), rule.clause->location);
    }
    parents = {entry->second};
    TriggerGraph::Node& shown = graph.nodes[entry->second];
    for (const AtomId tree : node.trees) {
      shown.trees.push_back(steps.add(Literal(tree)));
      if (listed_facts.emplace(entry->second, tree_of(tree).root).second)
        shown.facts.push_back(steps.steps()[shown.trees.back()].atom);
    }
  }
  graph.steps = std::move(steps.steps());
  return graph;
}

TriggerGraph describe(const reason::TriggerGraph& grown, Wording& wording, Budget& budget) {
  IdMap rules;
  for (const Node& node : grown.nodes()) {
    for (const AtomId tree : node.trees) {
      rules[index_of(tree)] = grown.is_collapsed(tree) ? Instance::no_rule : node.rule;
      if (!grown.is_collapsed(tree)) continue;
      for (const Literal member : grown.children(tree)) rules[index_of(member.atom())] = node.rule;
    }
  }
  const auto tree_of = [&](AtomId tree) -> Tree {
    return {grown.root(tree), {rules.find(index_of(tree)), grown.children(tree)}};
  };
  return describe(grown.nodes(), tree_of, wording, budget);
}

}  // namespace

TriggerGraph list_trigger_nodes(reason::Model& model, const reason::Numbering& numbering,
                                const Options& options, Context& context) {
  Wording wording(model, numbering, context.symbols);
  if (options.collapse == Collapse::fact) {
    const FactGraph graph(model, numbering, context.budget);
    return describe(
        graph.nodes(), [&](AtomId tree) { return graph.tree(tree); }, wording, context.budget);
  }
  const auto threshold = options.collapse == Collapse::node ? std::optional(options.threshold) : std::nullopt;
  reason::TriggerGraph grown(model, numbering, {threshold, options.depth}, context);
  grown.grow();
  return describe(grown, wording, context.budget);
}

}  // namespace maybelog::explain
