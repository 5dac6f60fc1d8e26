// The lineage trigger graph of Tsamoura, Lee and Urbani, "Probabilistic Reasoning at Scale: Trigger Graphs to
// the Rescue": Algorithm 2, which with no threshold never collapses and is Algorithm 1.
//
// It departs from the printed algorithm in two ways. The joins are already done, so a round starts from the
// instances that touch the last round's trees, and never makes a node that would have no tree. And a tree
// too deep to avoid repeating a fact along some path is dropped: a collapsed tree keeps its redundant
// members, so the redundancy test alone can pass for ever.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "reason/trees/ground_program.hpp"

namespace maybelog::reason {

enum class NodeId : std::uint32_t {};

/// Trees are atoms of the lineage, which gives structure sharing: an AND tree has one derivation, of leaves
/// and its parents' trees, and an OR tree has one for each tree that was collapsed into it.
using TreeId = AtomId;

class TriggerGraph {
 public:
  struct Node {
    std::uint32_t rule = 0;
    std::vector<NodeId> parents;  ///< One for each derived fact in the body
    std::uint32_t depth = 0;      ///< Its round
    unsigned height = 0;          ///< Of its trees, counting only the user's rules
    std::vector<TreeId> trees;
  };

  struct Settings {
    std::optional<unsigned> threshold;
    std::optional<unsigned> max_height;
    std::optional<std::size_t> max_steps;  ///< Trees made and tested, after which it stops as at a timeout
  };

  TriggerGraph(Model& model, const Numbering& numbering, Settings settings, Context& context);

  /// Adds rounds until one has no node. If it throws `Stopped`, the rounds so far give a lower bound.
  void grow();

  const std::vector<Node>& nodes() const { return nodes_; }
  std::uint32_t rounds() const { return round_; }
  std::size_t tree_count() const { return trees_.size(); }
  AtomId root(TreeId tree) const { return info(tree).root; }
  bool is_collapsed(TreeId tree) const { return info(tree).is_collapsed; }
  bool is_tree(Literal literal) const {
    return is_derived(literal) && index_of(literal.atom()) >= fact_count_;
  }
  std::span<const Literal> children(TreeId tree) const { return lineage_.literals_of(tree); }

  /// The literal that a fact of the numbering has in the lineage.
  Literal literal(Literal fact) const { return program_.unlevelled(fact); }
  /// Makes each fact the OR of its trees, and gives up the lineage.
  Lineage take_lineage();

 private:
  struct Tree {
    AtomId root;
    NodeId node;
    bool is_collapsed = false;
    AtomId last_sought = AtomId{0};  // With `is_unavoidable`, the last result of `always_contains`
    bool is_unavoidable = false;
  };

  Tree& info(TreeId tree) { return trees_[index_of(tree) - fact_count_]; }
  const Tree& info(TreeId tree) const { return trees_[index_of(tree) - fact_count_]; }
  Node& node(NodeId id) { return nodes_[index_of(id)]; }

  std::vector<std::uint32_t> instances_touching_last_round();
  void combine_trees(const GroundProgram::Instance& instance);
  void add_tree(const GroundProgram::Instance& instance, std::span<const Literal> children);
  void take_step();
  TreeId close_tree(AtomId root, NodeId node);
  void collapse(NodeId id);
  bool is_redundant(TreeId tree);
  bool always_contains(TreeId tree, AtomId fact);
  void keep_nonempty_nodes(std::size_t first);

  const RuleSet& rules_;
  Settings settings_;
  Budget& budget_;
  GroundProgram program_;
  std::size_t fact_count_;
  Lineage lineage_;
  FlatArray<Tree> trees_;
  std::vector<Node> nodes_;
  std::uint32_t round_ = 0;
  std::size_t steps_ = 0;

  std::vector<std::vector<TreeId>> trees_of_;               // By fact, oldest first
  std::vector<AtomId> fresh_facts_;                         // Those with a tree from the last round
  std::unordered_map<std::u32string, NodeId> round_nodes_;  // By rule and parents
};

}  // namespace maybelog::reason
