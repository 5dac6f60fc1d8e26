// An upper bound on every node of a formula, from evaluating it as if its terms were independent.
//
// 1. Monotone events over independent inputs are positively correlated (Harris's inequality), so an OR is at
//    most as likely as it would be if its terms were independent.
// 2. For an AND that errs the wrong way, so only independent factors are multiplied (overlaps.hpp).
// 3. A negation gate counts as true unless it is known to fail.
// 4. These rules turn upper bounds on factors into an upper bound on their gate. So on a cycle, every pass
//    that starts from 1 gives upper bounds, and iteration may stop at any time.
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
  UpperBound(const Nnf& nnf, Work& work);

  /// `values` is by node. Its inputs are read as independent coins, and its gates are set. `likelihoods` is 0
  /// for the nodes known to fail and 1 for those known to hold.
  void evaluate(std::span<double> values, std::span<const double> likelihoods);

 private:
  using Node = Nnf::Node;
  using Term = Nnf::Term;

  /// The other direction of a two-way link: a factor of a term, and its own term that needs the first's head.
  struct Reverse {
    Node factor = ~Node{0};
    Term term = 0;
  };

  void find_reverses(const Nnf::Block& block);
  void iterate(const Nnf::Block& block, std::span<double> values, std::span<const double> likelihoods);
  double bound_on_cycle(Node gate, std::span<const double> values);

  const Nnf& nnf_;
  Work& work_;
  Overlaps overlaps_;
  std::vector<Reverse> reverses_;  ///< By term
  std::vector<double> without_;    ///< By term: a bound on its head, if the term were not there
  std::vector<double> products_;
};

}  // namespace maybelog::count::approximate
