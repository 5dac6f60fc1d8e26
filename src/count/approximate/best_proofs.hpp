// The likeliest proofs of a formula's root, found as shortest paths are. They tell for certain which nodes
// hold and which fail, and they rank the terms, so that dissociation gives the important ones the likeliest
// copies.
#pragma once

#include <queue>
#include <span>
#include <vector>

#include "count/approximate/nnf.hpp"

namespace maybelog::count::approximate {

class BestProofs {
 public:
  BestProofs(const Nnf& nnf, Work& work);

  /// `probabilities` is by input, and is 0 or 1 just for those that are decided.
  void find(std::span<const double> probabilities);

  /// By node: 0 if it fails whatever the undecided inputs do, 1 if it holds, and else a rough probability.
  std::span<const double> likelihoods() const { return likelihoods_; }
  /// Terms that may help the root, the likeliest first, but each after all those of its factors. A term that
  /// would close a cycle is left out.
  std::span<const Nnf::Term> schedule() const { return schedule_; }

 private:
  using Node = Nnf::Node;
  using Term = Nnf::Term;

  bool is_open(Node node) const { return likelihoods_[node] > 0 && likelihoods_[node] < 1; }
  double likelihood_of(Term term) const;
  void rate_gate(Node gate);
  void rate_cycles(const Nnf::Block& block);
  void find_relevance();
  bool leads_to_root(Term term) const;
  void push_terms(Node gate);
  void order_terms();

  const Nnf& nnf_;
  Work& work_;
  std::vector<std::uint32_t> cycle_of_;  ///< By node: 0, or a number for its cyclic block
  std::vector<double> likelihoods_;
  std::vector<double> term_likelihoods_;
  std::vector<double> relevance_;       ///< By node: how likely the rest of the best proof through it is
  std::vector<std::uint32_t> missing_;  ///< By term: factors in its block that are not yet rated
  std::priority_queue<std::pair<double, Node>> queue_;
  std::vector<std::uint8_t> is_met_;                   ///< By node
  std::vector<std::pair<Term, std::uint32_t>> stack_;  ///< Terms, each with the position of its next factor
  std::vector<Term> schedule_;
};

}  // namespace maybelog::count::approximate
