#include "explain/trigger_nodes.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "explain/step_list.hpp"
#include "reason/collect.hpp"
#include "reason/trees/tree_lineage.hpp"

namespace maybelog::explain {
namespace {

struct Node {
  std::uint32_t rule;
  std::set<std::size_t> parents;  ///< All before it
  std::vector<AtomId> trees;
};

/// With one OR for each fact, a node's trees are its instances, which are named by the atoms after those of
/// the facts. Its parents are the nodes that first derived their premises.
class FactGraph {
 public:
  FactGraph(reason::Model& model, const reason::Numbering& numbering, Budget& budget)
      : homes_(numbering.atom_count()), trees_(homes_.size()) {
    const std::vector<std::uint32_t> first_copies = reason::first_copies(model.rules);
    std::vector<std::size_t> listed(first_copies.size());
    reason::InstanceReader reader(model, numbering, budget);
    Pacer pacer(budget);
    for (const reason::Firing& firing : model.firings) {
      const PredicateId head = model.rules.rules[firing.rule].head.predicate;
      for (std::size_t& next = listed[firing.rule]; next < firing.instances_after; ++next) {
        pacer.step();
        Found& found = instances_.emplace_back(
            Found{firing.rule, numbering.atom({head, model.instances[firing.rule][next][0]})});
        reader.read(firing.rule, next, found.literals);
        add_last_instance({firing.round, 0, first_copies[firing.rule]});
      }
    }
  }

  std::vector<Node> nodes() const {
    std::map<Key, std::size_t> positions;
    std::vector<Node> nodes;
    for (const auto& [key, joined] : joins_) {
      positions[key] = nodes.size();
      Node& node = nodes.emplace_back(Node{key.rule, {}, joined.trees});
      for (const Key parent : joined.parents) node.parents.insert(positions.at(parent));
    }
    return nodes;
  }

  Tree tree(AtomId atom) const {
    if (index_of(atom) < trees_.size()) return {atom, {Instance::no_rule, trees_[index_of(atom)]}};
    const Found& found = instances_[index_of(atom) - trees_.size()];
    return {found.head, {found.rule, found.literals}};
  }

 private:
  struct Found {
    std::uint32_t rule;
    AtomId head;
    std::vector<Literal> literals;
  };
  struct Key {
    auto operator<=>(const Key&) const = default;

    std::uint32_t round;
    /// Ground clauses and the resolver use a fact in the round that derives it, which takes a later turn.
    std::uint32_t turn;
    std::uint32_t rule;
  };
  struct Joined {
    std::set<Key> parents;
    std::vector<AtomId> trees;
  };

  void add_last_instance(Key key) {
    const Found& found = instances_.back();
    std::vector<Key> parents;
    for (const Literal literal : found.literals) {
      if (!is_positive_atom(literal)) continue;
      const std::optional<Key> home = homes_[index_of(literal.atom())];
      if (!home) continue;
      parents.push_back(*home);
      if (home->round == key.round) key.turn = std::max(key.turn, home->turn + 1);
    }
    const auto tree = id_at<AtomId>(trees_.size() + instances_.size() - 1);
    joins_[key].parents.insert(parents.begin(), parents.end());
    joins_[key].trees.push_back(tree);
    trees_[index_of(found.head)].emplace_back(tree);
    if (!homes_[index_of(found.head)]) homes_[index_of(found.head)] = key;
  }

  std::vector<std::optional<Key>> homes_;    // By fact
  std::vector<std::vector<Literal>> trees_;  // By fact
  std::vector<Found> instances_;
  std::map<Key, Joined> joins_;
};

/// Leaves out the nodes of the rules that rewrites put in.
TriggerGraph describe(const std::vector<Node>& nodes, const std::function<Tree(AtomId)>& tree_of,
                      Wording& wording, Budget& budget) {
  TriggerGraph graph;
  StepList steps(wording, tree_of, budget);
  std::vector<std::set<std::size_t>> shown_as;  // By node: itself, or its nearest ancestors that are shown
  for (const Node& node : nodes) {
    std::set<std::size_t> ancestors;
    for (const std::size_t parent : node.parents)
      ancestors.insert(shown_as[parent].begin(), shown_as[parent].end());
    const Rule& rule = wording.model().rules.rules[node.rule];
    shown_as.push_back(rule.height == 0 ? ancestors : std::set{graph.nodes.size()});
    if (rule.height == 0) continue;
    TriggerGraph::Node shown{
        .rule = wording.clause(*rule.clause), .depth = 1, .parents = {ancestors.begin(), ancestors.end()}};
    locate(shown, rule.clause->location);
    for (const std::size_t parent : ancestors)
      shown.depth = std::max(shown.depth, graph.nodes[parent].depth + 1);
    std::set<std::string> listed;
    for (const AtomId tree : node.trees) {
      shown.trees.push_back(steps.add(Literal(tree)));
      const std::string& fact = steps.steps()[shown.trees.back()].atom;
      if (listed.insert(fact).second) shown.facts.push_back(fact);
    }
    graph.nodes.push_back(std::move(shown));
  }
  graph.steps = std::move(steps.steps());
  return graph;
}

std::vector<Node> nodes_of(const reason::TriggerGraph& grown, const reason::Numbering& numbering) {
  std::vector<Node> nodes;
  for (const reason::TriggerGraph::Node& own : grown.nodes()) {
    Node& node = nodes.emplace_back(Node{own.rule});
    for (const reason::NodeId parent : own.parents) node.parents.insert(index_of(parent));
    for (const reason::TreeId tree : own.trees) node.trees.push_back(reason::atom_of(tree, numbering));
  }
  return nodes;
}

}  // namespace

TriggerGraph list_trigger_nodes(reason::Model& model, const reason::Numbering& numbering,
                                const reason::TriggerGraph* trees, Context& context) {
  Wording wording(model, numbering, context.symbols);
  if (trees == nullptr) {
    const FactGraph graph(model, numbering, context.budget);
    return describe(
        graph.nodes(), [&](AtomId tree) { return graph.tree(tree); }, wording, context.budget);
  }
  const Lineage lineage = reason::unrolled_lineage(*trees, model, numbering, context);
  const auto tree_of = [&](AtomId atom) -> Tree {
    const auto tree = id_at<reason::TreeId>(index_of(atom) - numbering.atom_count());
    const reason::GroundProgram& program = trees->program();
    const std::uint32_t rule =
        trees->is_collapsed(tree) ? Instance::no_rule : program.instances()[trees->instance(tree)].rule;
    return {numbering.atom(program.fact(trees->root(tree))), {rule, lineage.literals_of(atom)}};
  };
  return describe(nodes_of(*trees, numbering), tree_of, wording, context.budget);
}

}  // namespace maybelog::explain
