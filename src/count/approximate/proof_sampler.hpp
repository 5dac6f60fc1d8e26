// Draws worlds in which a rare node holds, after Karp and Luby, but from the shared graph and not from a DNF.
//
// A proof is drawn top down, with its probability divided by `mass()`, and its inputs are forced in a random
// world. The world is accepted only if that proof is the world's first (`Worlds::firsts`). So each world in
// which the node holds is accepted with its own probability divided by `mass()`, however many proofs it has.
//
// Of factors that overlap, just one is proved, and a node whose proofs weigh 1 or more is not proved at all.
// These are left to chance, and only checked.
#pragma once

#include <vector>

#include "count/approximate/overlaps.hpp"
#include "count/approximate/worlds.hpp"
#include "count/random.hpp"

namespace maybelog::count::approximate {

class ProofSampler {
 public:
  ProofSampler(const Nnf& nnf, Nnf::Node goal, std::uint64_t seed, Work& work);

  /// The weight of all proofs of the goal, or 1 if worlds are drawn plainly. At least the goal's probability.
  double mass() const { return masses_[goal_]; }

  /// Draws a batch of worlds.
  void draw();
  const Lanes& accepted() const { return accepted_; }
  const Lanes& holding(Nnf::Node node) const { return worlds_.holding(node); }

 private:
  using Node = Nnf::Node;
  using Term = Nnf::Term;

  std::vector<double> weigh_nodes();
  bool force_proof(unsigned lane);

  const Nnf& nnf_;
  Node goal_;
  Work& work_;
  Overlaps overlaps_;
  std::vector<double> masses_;          ///< By node: at least the sum over its terms, or else 1
  std::vector<double> running_masses_;  ///< By term: the sum over its gate's terms so far
  Worlds worlds_;
  Random random_;

  Lanes accepted_;
  std::vector<Node> unproved_;
  std::vector<std::pair<Term, unsigned>> chosen_;  ///< Each with its lane
  std::vector<std::uint64_t> last_proofs_;         ///< By node: the number of the last proof that met it
  std::uint64_t proof_count_ = 0;
};

}  // namespace maybelog::count::approximate
