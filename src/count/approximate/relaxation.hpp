// Bounds on the probability of the root once some inputs are decided, in a few passes over the formula. Both
// come from formulas whose parts are independent: one that the root implies (upper_bound.hpp), and one that
// implies the root (`bound_below`). They meet if no open input is used twice.
#pragma once

#include <span>
#include <vector>

#include "count/approximate/best_proofs.hpp"
#include "count/approximate/upper_bound.hpp"

namespace maybelog::count::approximate {

struct Decision {
  Nnf::Node input;
  bool holds;
};

struct Bracket {
  double lower = 0;  ///< Given the decisions, and but for rounding
  double upper = 1;
  /// If the bounds differ: the input that is best decided next, and its chances given the decisions.
  Nnf::Node input = 0;
  double yes = 0;
  double no = 0;
};

class Relaxation {
 public:
  Relaxation(const Nnf& nnf, Work& work);

  Bracket bracket(std::span<const Decision> decisions);

 private:
  using Node = Nnf::Node;
  using Term = Nnf::Term;

  void condition(std::span<const Decision> decisions);
  void condition(const Nnf::Variable& variable);
  void bound_below();
  void score_influence(std::span<const double> values);
  void score_losses();
  Node choose_input();

  const Nnf& nnf_;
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
  std::vector<double> residuals_;  ///< What dissociation has left of `lower_` for later uses
  std::vector<double> misses_;
  std::vector<double> derivatives_;
  std::vector<double> losses_;
  std::vector<Term> best_terms_;
  std::vector<double> contributions_;  ///< By term: its value times the root's derivative by it
  std::vector<double> copies_;         ///< By factor in the schedule: the probability of its copy
};

}  // namespace maybelog::count::approximate
