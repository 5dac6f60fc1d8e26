// An upper bound on every node of a formula, from evaluating it as if its terms were independent.
//
// Events that grow with independent inputs are positively correlated (Harris), so terms that share inputs
// cover less together than independent ones would. On a cycle, the true probabilities are at most what the
// equations make of them, so iterating down from 1 stays above them.
#pragma once

#include <span>
#include <vector>

#include "count/approximate/overlaps.hpp"

namespace maybelog::count::approximate {

/// Of independent events, without losing small probabilities.
inline double either_of(double first, double second) {
  return std::min(1.0, first + second * (1 - first));
}

class UpperBound {
 public:
  UpperBound(const Formula& formula, Work& work);

  /// `values` is by node. Its inputs are read as independent coins, and its gates are set. `likelihoods` is 0
  /// for the nodes known to fail and 1 for those known to hold.
  void evaluate(std::span<double> values, std::span<const double> likelihoods);

 private:
  using Node = Formula::Node;
  using Term = Formula::Term;

  /// For a term: a factor, and that factor's term which needs the first term's head.
  struct Echo {
    Node factor = ~Node{0};
    Term term = 0;
  };

  void find_echoes(const Formula::Block& block);
  void iterate(const Formula::Block& block, std::span<double> values, std::span<const double> likelihoods);
  double bound_on_cycle(Node gate, std::span<const double> values);

  const Formula& formula_;
  Work& work_;
  Overlaps overlaps_;
  std::vector<Echo> echoes_;     ///< By term
  std::vector<double> without_;  ///< By term: a bound on its head, if the term were not there
  std::vector<double> products_;
};

}  // namespace maybelog::count::approximate
