// Bounds on the probability of a formula's root once some inputs are decided, in a few passes over it.
// They meet where the rest of the formula uses each input once.
#pragma once

#include <span>
#include <vector>

#include "count/approximate/best_proofs.hpp"
#include "count/approximate/upper_bound.hpp"

namespace maybelog::count {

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
  void add_influence(std::span<const double> values);
  Node choose_input();

  const Formula& formula_;
  Work& work_;
  BestProofs proofs_;
  UpperBound upper_bound_;

  enum class Status : std::uint8_t { open, holds, fails };
  std::vector<Status> statuses_;  ///< By input, as are the next three
  std::vector<double> yes_;
  std::vector<double> no_;
  std::vector<double> influence_;
  std::vector<double> upper_;  ///< By node, as are the rest
  std::vector<double> lower_;
  std::vector<double> unused_;
  std::vector<double> misses_;
  std::vector<double> slopes_;
};

}  // namespace maybelog::count
