#include "count/approximate/proof_sampler.hpp"

#include <algorithm>

namespace maybelog::count::approximate {
namespace {

/// Masses on a cycle are lowered from 1 so many times. Stopping early only costs rejections.
constexpr int cycle_passes = 16;
/// Outside this range, proofs are not drawn: above, they gain less than they cost, and below, masses
/// underflow.
constexpr double largest_useful_mass = 0.25;
constexpr double least_useful_mass = 1e-280;
constexpr std::uint64_t step_work = 2;

}  // namespace

ProofSampler::ProofSampler(const Nnf& nnf, Node goal, std::uint64_t seed, Work& work)
    : nnf_(nnf),
      goal_(goal),
      work_(work),
      overlaps_(nnf),
      masses_(weigh_nodes()),
      worlds_(nnf, seed, mass() < 1, work),
      random_(~seed),
      last_proofs_(nnf.node_count()) {
  for (Term term = 0; term < nnf.term_count(); ++term) {
    const bool is_first = term == nnf.first_term(nnf.heads[term]);
    running_masses_.push_back((is_first ? 0 : running_masses_.back()) + overlaps_.bound(term, masses_));
  }
}

std::vector<double> ProofSampler::weigh_nodes() {
  std::vector<double> masses = nnf_.probabilities;
  masses.resize(nnf_.node_count(), 1);
  overlaps_.find(std::vector<double>(nnf_.node_count(), 0.5));  // Nothing is decided.
  for (const Nnf::Block& block : nnf_.blocks) {
    for (int pass = 0; pass < (block.is_cyclic ? cycle_passes : 1); ++pass) {
      work_.spend(nnf_.first_term(block.end) - nnf_.first_term(block.first));
      for (Node gate = block.first; gate < block.end; ++gate) {
        double sum = nnf_.is_negation[gate];
        for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
          sum += overlaps_.bound(term, masses);
        }
        masses[gate] = std::min(1.0, sum);
      }
    }
  }
  if (masses[goal_] > largest_useful_mass || masses[goal_] < least_useful_mass) std::ranges::fill(masses, 1);
  return masses;
}

// False if the draw falls outside all terms, or meets a node twice, as no first proof does.
bool ProofSampler::force_proof(unsigned lane) {
  ++proof_count_;
  unproved_.assign(1, goal_);
  while (!unproved_.empty()) {
    const Node node = unproved_.back();
    unproved_.pop_back();
    if (masses_[node] == 1) continue;
    if (std::exchange(last_proofs_[node], proof_count_) == proof_count_) return false;
    work_.spend(step_work);
    if (node < nnf_.input_count()) {
      worlds_.force(node, lane);
      continue;
    }
    const auto end = running_masses_.begin() + nnf_.end_term(node);
    const auto drawn = std::upper_bound(running_masses_.begin() + nnf_.first_term(node), end,
                                        random_.fraction() * masses_[node]);
    if (drawn == end) return false;
    const auto term = static_cast<Term>(drawn - running_masses_.begin());
    chosen_.emplace_back(term, lane);
    overlaps_.for_independent(term, masses_, [&](Node factor) { unproved_.push_back(factor); });
  }
  return true;
}

void ProofSampler::draw() {
  worlds_.draw();
  chosen_.clear();
  Lanes proved;
  for (unsigned lane = 0; mass() < 1 && lane < Lanes::count; ++lane) {
    if (force_proof(lane)) proved.add(lane);
  }
  worlds_.evaluate();
  accepted_ = worlds_.holding(goal_);
  if (mass() < 1) accepted_.words &= proved.words;
  for (const auto& [term, lane] : chosen_) {
    if (!worlds_.firsts(term).has(lane)) accepted_.remove(lane);
  }
}

}  // namespace maybelog::count::approximate
