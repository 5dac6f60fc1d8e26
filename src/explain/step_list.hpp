// Turns derivation trees into steps in the user's words, without the steps that rewrites put in.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/id_map.hpp"
#include "explain/ground_rules.hpp"
#include "explain/wording.hpp"
#include "lineage/structure.hpp"

namespace maybelog::explain {

/// The top of a derivation tree. Trees are named by atoms, and their leaves are coins and negated goals.
struct Tree {
  AtomId root;        ///< In the model's numbering
  Instance instance;  ///< With no rule, each literal is a tree for the same root
};

class StepList {
 public:
  struct Source {
    Literal literal;  ///< The tree, or the leaf
    /// The tree whose derivations compete with this step: one above it, where a given row is copied.
    Literal fact;
  };

  StepList(Wording& wording, std::function<Tree(AtomId)> tree_of, Budget& budget)
      : wording_(wording), model_(wording.model()), tree_of_(std::move(tree_of)), pacer_(budget) {}

  /// Lists the tree's steps, but for those listed already, and returns the position of its root.
  std::size_t add(Literal tree);

  std::vector<Step>& steps() { return steps_; }
  /// By step.
  const std::vector<Source>& sources() const { return sources_; }

 private:
  std::size_t position_of(Literal tree);
  bool only_forwards(const Tree& tree) const;
  void describe(std::size_t position);
  void add_premises(std::size_t position, const Tree& tree);
  std::size_t add_negation(const Tree& tree, const Premise& premise);
  std::vector<std::string> spell_variables(const Tree& tree);
  reason::Fact fact_of(Literal literal) const;
  Role role_of(const Atom& atom) const { return model_.rules[atom.predicate].role; }

  Wording& wording_;
  const reason::Model& model_;
  std::function<Tree(AtomId)> tree_of_;
  Pacer pacer_;
  std::vector<Step> steps_;
  std::vector<Source> sources_;
  IdMap positions_;  // By node
  std::vector<std::size_t> undescribed_;
};

}  // namespace maybelog::explain
