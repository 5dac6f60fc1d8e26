// The most probable world by search, for lineage that is too wide to compile.
//
// An outcome costs minus the logarithm of its weight. At first only the cheapest outcome of each toss is
// free. If the free outcomes cannot make the evidence hold, the reason is a core: a set of others of which
// every solution has one. The least cost in the core goes to the bound and is taken off each member, which
// frees at least one. This dual ascent ends when the evidence may hold. The outcomes that it needs for that
// are then the steps of a branch and bound. Where the evidence is a path, the cores are cuts, and the first
// bound is exact.
#pragma once

#include "count/worlds/branch_and_bound.hpp"
#include "count/worlds/evaluator.hpp"
#include "count/worlds/parts.hpp"

namespace maybelog::count::worlds {

class CoreSearch {
 public:
  /// No weight is above 1. The part must outlive the search.
  explicit CoreSearch(const Part& part);

  /// Goes on from where `OutOfWork` last ended it.
  void run(Work& work);

  /// Scores are the logarithms of weights.
  const BranchAndBound& scores() const { return scores_; }
  /// The best world's outcome of each toss: a coin, or for none the negation of the first.
  std::span<const Literal> best() const { return best_; }

 private:
  using Outcome = std::uint32_t;
  /// When a member of a core will have been paid for.
  using Due = std::pair<double, Outcome>;

  /// Literals that cannot hold unless one of their core does.
  struct Reason {
    Literal goal;
    std::uint64_t number;
    std::vector<Literal> pending;  ///< Yet to be followed down
    std::vector<Literal> lost;     ///< Those that have become possible
    bool has_negation = false;
    std::priority_queue<Due, std::vector<Due>, std::greater<>> dues;
    double paid = 0;
  };

  BranchAndBound::Split explore(std::span<const BranchAndBound::Condition> conditions, Work& work);
  double restrict_to(std::span<const BranchAndBound::Condition> conditions);
  bool may_hold(Work& work);
  double ascend(Literal observed, Work& work);
  bool close_reason(Work& work);
  void watch(AtomId head, Derivation body);
  void add_to_reason(Literal literal);
  void add_to_core(Literal literal);
  void make_free(Outcome outcome);
  void drop_needless(Work& work);

  const Part& part_;
  Evaluator values_;
  BranchAndBound scores_{0};
  std::vector<Literal> best_;

  Graph outcomes_;                     ///< From a toss
  std::vector<Literal> literals_;      ///< By outcome
  std::vector<std::uint32_t> tosses_;  ///< By outcome
  std::vector<double> costs_;          ///< By outcome
  std::vector<Outcome> of_coin_;

  // In the region in hand:
  std::vector<double> unpaid_;  ///< By outcome
  std::vector<bool> is_free_;
  std::vector<Outcome> freed_;        ///< In their order, without the cheapest of each toss
  std::vector<Derivation> supports_;  ///< By atom: the first derivation to make it certain

  Reason reason_{};
  std::vector<std::uint64_t> reason_of_;  ///< By a literal's code: the last reason that had it
  std::vector<std::uint64_t> core_of_;    ///< By outcome: the last reason whose core had it
  /// By a literal's code: the derivations that it keeps from holding.
  std::vector<std::vector<std::pair<AtomId, Derivation>>> watchers_;
};

}  // namespace maybelog::count::worlds
