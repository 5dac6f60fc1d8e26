// Bounds on the probability of a formula's root once some inputs are decided, in a few passes over it.
// They meet where the rest of the formula uses each input once.
#pragma once

#include <span>
#include <vector>

#include "count/approximate/best_proofs.hpp"
#include "count/approximate/upper_bound.hpp"

namespace maybelog::count::approximate {

struct Decision {
  Formula::Node input;
  bool holds;
};

struct Bracket {
  double lower = 0;  ///< Given the decisions, and but for rounding
  double upper = 1;
  /// If the bounds differ: the input that is best decided next, and its chances given the decisions.
  Formula::Node input = 0;
  double yes = 0;
  double no = 0;
};

class Relaxation {
 public:
  Relaxation(const Formula& formula, Work& work);

  Bracket bracket(std::span<const Decision> decisions);

 private:
  using Node = Formula::Node;
  using Term = Formula::Term;

  void condition(std::span<const Decision> decisions);
  void condition(const Formula::Variable& variable);
  void bound_below();
  void score_influence(std::span<const double> values);
  void score_losses();
  Node choose_input();

  const Formula& formula_;
  Work& work_;
  BestProofs proofs_;
  UpperBound upper_bound_;

  enum class Status : std::uint8_t { open, holds, fails };
  std::vector<Status> statuses_;  ///< By input, as are the next three
  std::vector<double> yes_;
  std::vector<double> no_;
  std::vector<double> scores_;  ///< How much deciding it promises to narrow the gap
  std::vector<double> upper_;   ///< By node, as are the next six
  std::vector<double> lower_;
  std::vector<double> unused_;  ///< What rationing has left of `lower_`
  std::vector<double> misses_;
  std::vector<double> slopes_;
  std::vector<double> losses_;
  std::vector<Term> best_terms_;
  std::vector<double> stakes_;  ///< By term: how much of the root is due to it
  std::vector<double> shares_;  ///< What each factor in the schedule got
};

}  // namespace maybelog::count::approximate
