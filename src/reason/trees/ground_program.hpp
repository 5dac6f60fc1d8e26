// The rule instances that the joins have found so far, each once, arranged for growing trees from them.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <unordered_set>
#include <vector>

#include "base/budget.hpp"
#include "reason/numbering.hpp"

namespace maybelog::reason {

/// A derived fact that has trees. Its copies for the levels of `--depth` are one fact here.
enum class FactId : std::uint32_t { none = std::numeric_limits<std::uint32_t>::max() };

class GroundProgram {
 public:
  struct Instance {
    std::uint32_t rule;
    std::uint32_t position;  ///< In `Model::instances`
    FactId head;
    std::uint32_t first_premise;
  };

  GroundProgram(const Model& model, Budget& budget);

  /// Takes in what the joins have found since the last call.
  void catch_up();
  /// Declares that the facts so far will gain no more instances, which gives them a `useful_depth`.
  void close();
  /// Takes that back, for all facts.
  void reopen();

  const std::vector<Instance>& instances() const { return instances_; }
  /// One for each recorded atom of the body. A leaf, which is a coin, a negation or certain, has `none`.
  std::span<const FactId> premises(const Instance& instance) const {
    return {premises_.data() + instance.first_premise, model_.instances[instance.rule].recorded.size()};
  }
  /// The instances with this premise.
  std::span<const std::uint32_t> uses(FactId fact) const { return uses_[index_of(fact)]; }

  std::size_t fact_count() const { return facts_.size(); }
  Fact fact(FactId id) const { return facts_[index_of(id)]; }
  FactId find(Fact fact) const;
  /// No tree for the fact that is deeper than this avoids repeating a fact along a path.
  std::uint32_t useful_depth(FactId fact) const {
    return index_of(fact) < useful_depths_.size() ? useful_depths_[index_of(fact)] : fact_count();
  }

 private:
  /// The facts of all levels of one predicate.
  struct Levels {
    Relation tuples;
    std::vector<FactId> ids;  ///< By row of `tuples`
  };

  bool is_certain(Fact fact) const {
    return !model_.keeps_certain && model_.relation(fact.predicate).is_certain(fact.row);
  }
  FactId id_of(Fact fact);
  void take(std::uint32_t rule, std::uint32_t position);
  void find_useful_depths();

  const Model& model_;
  Pacer pacer_;
  std::size_t firings_read_ = 0;
  std::vector<std::uint32_t> taken_;  // By rule: how many of its instances

  std::vector<Fact> facts_;
  std::vector<std::vector<FactId>> ids_;  // By predicate and row
  std::map<PredicateId, Levels> levels_;  // By original predicate
  std::vector<std::vector<std::uint32_t>> uses_;
  std::vector<std::uint32_t> useful_depths_;  // Of the closed facts, which come first

  std::vector<Instance> instances_;
  std::size_t closed_instances_ = 0;
  std::vector<FactId> premises_;
  std::unordered_set<std::u32string> known_;
};

}  // namespace maybelog::reason
