// The lineage trigger graph of Tsamoura, Lee and Urbani, "Probabilistic Reasoning at Scale: Trigger Graphs to
// the Rescue": Algorithm 2, which with no threshold never collapses and is Algorithm 1. The reasoner grows it
// by a round after each round of its joins.
//
// It departs from the printed algorithm in two ways. The nodes of a rule share one join, over facts, whose
// instances are dealt out to them by the nodes that hold the premises' trees. So no join is repeated, and no
// node is made that would have no tree. And a tree too deep to avoid repeating a fact along some path is
// dropped: a collapsed tree keeps its redundant members, so the redundancy test alone can pass for ever.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "reason/trees/ground_program.hpp"

namespace maybelog::reason {

enum class NodeId : std::uint32_t {};
enum class TreeId : std::uint32_t { leaf = std::numeric_limits<std::uint32_t>::max() };

class TriggerGraph {
 public:
  struct Node {
    std::uint32_t rule = 0;       ///< Or any other copy of it
    std::vector<NodeId> parents;  ///< One for each derived fact in the body
    std::uint32_t depth = 0;      ///< Of its trees
    unsigned height = 0;          ///< The same, counting only the user's rules
    std::vector<TreeId> trees;
  };

  struct Settings {
    std::optional<unsigned> threshold;
    std::optional<unsigned> max_height;
    std::optional<std::size_t> max_steps;  ///< Trees made and tested, after which it stops as at a timeout
  };

  /// The model must be empty.
  TriggerGraph(Model& model, Settings settings, Budget& budget);

  /// Adds the nodes of one round: those of the new instances, and those over the last round's nodes.
  void grow();
  /// Once a stratum has all its instances: adds rounds until one has no node.
  void end_stratum();
  /// The same, once the model is complete.
  void finish();

  const Settings& settings() const { return settings_; }
  const GroundProgram& program() const { return program_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  /// Redundant ones included.
  std::size_t tree_count() const { return trees_.size(); }
  std::span<const TreeId> trees_of(FactId fact) const { return trees_of_[index_of(fact)]; }

  FactId root(TreeId tree) const { return info(tree).root; }
  bool is_collapsed(TreeId tree) const { return info(tree).instance == no_instance; }
  /// Requires a tree that is not collapsed. A position in `GroundProgram::instances`.
  std::uint32_t instance(TreeId tree) const { return info(tree).instance; }
  /// The members of a collapsed tree, or one for each premise of the instance. Trees share their subtrees.
  std::span<const TreeId> children(TreeId tree) const {
    return {children_.data() + info(tree).first_child, info(tree).child_count};
  }

 private:
  static constexpr std::uint32_t no_instance = std::numeric_limits<std::uint32_t>::max();

  struct Tree {
    FactId root;
    NodeId node;
    std::uint32_t instance;
    std::uint32_t first_child = 0;
    std::uint32_t child_count = 0;
    FactId last_sought = FactId::none;  // With `is_unavoidable`, the last result of `always_contains`
    bool is_unavoidable = false;
  };

  Tree& info(TreeId tree) { return trees_[index_of(tree)]; }
  const Tree& info(TreeId tree) const { return trees_[index_of(tree)]; }
  Node& node(NodeId id) { return nodes_[index_of(id)]; }

  void grow_to_end();
  void combine_trees(std::uint32_t instance, TreeId first_fresh);
  void add_tree(std::uint32_t instance, std::span<const TreeId> children,
                std::span<const std::size_t> derived);
  TreeId store(Tree tree, std::span<const TreeId> children);
  void take_step();
  void collapse(NodeId id);
  bool is_redundant(TreeId tree);
  bool always_contains(TreeId tree, FactId fact);
  void keep_nonempty_nodes(std::size_t first);

  Model& model_;
  Settings settings_;
  Budget& budget_;
  std::vector<std::uint32_t> first_copies_;
  GroundProgram program_;
  FlatArray<Tree> trees_;
  FlatArray<TreeId> children_;
  std::vector<Node> nodes_;
  std::size_t steps_ = 0;

  std::vector<std::vector<TreeId>> trees_of_;               // By fact, round after round
  std::vector<bool> has_tree_;                              // By instance, for those that some round has seen
  std::vector<FactId> fresh_facts_;                         // Those with a tree from the last round
  TreeId first_fresh_{};                                    // The first tree of that round
  std::unordered_map<std::u32string, NodeId> round_nodes_;  // By rule and parents
};

}  // namespace maybelog::reason
