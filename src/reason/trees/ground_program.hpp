// A model's rule instances, each once, arranged for growing trees from them.
#pragma once

#include <cstdint>
#include <vector>

#include "base/context.hpp"
#include "reason/numbering.hpp"

namespace maybelog::reason {

/// Whether a literal of an instance stands for a derived fact, and so for any of that fact's trees.
/// All others are leaves.
inline bool is_derived(Literal literal) {
  return !literal.is_coin() && !literal.is_negated() && literal != Literal::never();
}

class GroundProgram {
 public:
  struct Instance {
    std::uint32_t rule;
    AtomId head;
    std::uint32_t first_literal;
    std::uint32_t literal_count;
  };

  GroundProgram(Model& model, const Numbering& numbering, Budget& budget);

  /// The copies of a fact for the levels of `--depth` are one fact here. This is its literal.
  Literal unlevelled(Literal literal) const;

  const std::vector<Instance>& instances() const { return instances_; }
  std::span<const Literal> body(const Instance& instance) const {
    return {literals_.data() + instance.first_literal, instance.literal_count};
  }
  /// The instances with this fact in their body.
  std::span<const std::uint32_t> uses(AtomId fact) const { return uses_.targets(index_of(fact)); }

  /// Only facts of one cycle can stand both above and below each other in a tree.
  bool share_cycle(AtomId left, AtomId right) const {
    return cycles_.of_vertex[index_of(left)] == cycles_.of_vertex[index_of(right)];
  }
  /// No tree for the fact that is deeper than this avoids repeating a fact along a path.
  std::uint32_t useful_depth(AtomId fact) const { return useful_depths_[cycles_.of_vertex[index_of(fact)]]; }

 private:
  void merge_levels(const Model& model, const Numbering& numbering);
  void add_instances(Model& model, const Numbering& numbering, Budget& budget);
  void find_cycles();

  std::vector<Literal> meaning_;  // By atom: the literal that replaces it in bodies
  std::vector<Instance> instances_;
  std::vector<Literal> literals_;
  Graph uses_;
  Components cycles_;
  std::vector<std::uint32_t> useful_depths_;  // By cycle
};

}  // namespace maybelog::reason
