#include "count/approximate/best_proofs.hpp"

#include <algorithm>
#include <limits>

namespace maybelog::count::approximate {
namespace {

/// Each step of a proof costs a little, which breaks ties along edges that are known to be open.
constexpr double step_factor = 0.999;
/// No proof is rated less, so that only an impossible node is rated 0. Its square is still a double.
constexpr double least_likelihood = 1e-150;
/// Ratios that are equal but for rounding must count as equal.
constexpr double tie_margin = 1 - 1e-9;
constexpr double undecided_negation = 0.5;

}  // namespace

BestProofs::BestProofs(const Nnf& nnf, Work& work)
    : nnf_(nnf),
      work_(work),
      cycle_of_(nnf.node_count()),
      likelihoods_(nnf.node_count()),
      term_likelihoods_(nnf.term_count()),
      missing_(nnf.term_count()) {
  for (const Nnf::Block& block : nnf.blocks) {
    if (block.is_cyclic) std::fill(cycle_of_.begin() + block.first, cycle_of_.begin() + block.end, block.end);
  }
}

void BestProofs::find(std::span<const double> probabilities) {
  std::ranges::copy(probabilities, likelihoods_.begin());
  bool has_cycles = false;
  for (const Nnf::Block& block : nnf_.blocks) {
    has_cycles |= block.is_cyclic;
    if (block.is_cyclic) {
      rate_cycles(block);
    } else {
      for (Node gate = block.first; gate < block.end; ++gate) rate_gate(gate);
    }
  }
  if (has_cycles) find_relevance();
  order_terms();
}

double BestProofs::likelihood_of(Term term) const {
  work_.spend(1);
  double product = 1;
  for (const Node factor : nnf_.factors(term)) {
    if (likelihoods_[factor] == 0) return 0;
    product = std::max(product * likelihoods_[factor], least_likelihood);
  }
  return product == 1 ? 1 : product * step_factor;
}

void BestProofs::rate_gate(Node gate) {
  double best = 0;
  for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
    best = std::max(best, term_likelihoods_[term] = likelihood_of(term));
  }
  if (nnf_.is_negation[gate] != 0) best = best == 0 || best == 1 ? 1 - best : undecided_negation;
  likelihoods_[gate] = best;
}

// Knuth's generalisation of Dijkstra's algorithm: a term is rated once all its factors are.
void BestProofs::rate_cycles(const Nnf::Block& block) {
  const auto offer = [&](Term term) {
    const double likelihood = term_likelihoods_[term] = likelihood_of(term);
    const Node head = nnf_.heads[term];
    if (likelihood > likelihoods_[head]) queue_.emplace(likelihoods_[head] = likelihood, head);
  };
  std::fill(likelihoods_.begin() + block.first, likelihoods_.begin() + block.end, 0);
  is_met_.assign(block.end - block.first, 0);
  for (Term term = nnf_.first_term(block.first); term < nnf_.first_term(block.end); ++term) {
    term_likelihoods_[term] = 0;
    missing_[term] =
        std::ranges::count_if(nnf_.factors(term), [&](Node node) { return block.contains(node); });
    if (missing_[term] == 0) offer(term);
  }
  while (!queue_.empty()) {
    const Node gate = queue_.top().second;
    queue_.pop();
    if (std::exchange(is_met_[gate - block.first], 1) != 0) continue;
    for (const Term term : nnf_.users.targets(gate)) {
      if (block.contains(nnf_.heads[term]) && --missing_[term] == 0) offer(term);
    }
  }
}

// The same search, from the root down.
void BestProofs::find_relevance() {
  const Node root = nnf_.roots.front();
  relevance_.assign(nnf_.node_count(), 0);
  queue_.emplace(relevance_[root] = 1, root);
  while (!queue_.empty()) {
    const auto [relevance, gate] = queue_.top();
    queue_.pop();
    if (relevance < relevance_[gate]) continue;
    for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
      work_.spend(1);
      for (const Node factor : nnf_.factors(term)) {
        if (factor < nnf_.input_count() || !is_open(factor)) continue;
        const double through =
            relevance * std::min(step_factor, term_likelihoods_[term] / likelihoods_[factor]);
        if (through > relevance_[factor]) queue_.emplace(relevance_[factor] = through, factor);
      }
    }
  }
}

// Along a good proof, relevance rises and likelihood falls. So their ratio gives each cycle a direction.
// It stays level on a detour, which would only use up its head's residual and return less.
bool BestProofs::leads_to_root(Term term) const {
  const Node head = nnf_.heads[term];
  return cycle_of_[head] == 0 || std::ranges::all_of(nnf_.factors(term), [&](Node factor) {
           return cycle_of_[factor] != cycle_of_[head] || !is_open(factor) ||
                  relevance_[factor] * likelihoods_[head] <
                      relevance_[head] * likelihoods_[factor] * tie_margin;
         });
}

void BestProofs::push_terms(Node gate) {
  if (gate < nnf_.input_count() || !is_open(gate) || std::exchange(is_met_[gate], 1) != 0) return;
  const auto first = static_cast<std::ptrdiff_t>(stack_.size());
  for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
    if (term_likelihoods_[term] > 0 && leads_to_root(term)) stack_.emplace_back(term, 0);
  }
  std::sort(stack_.begin() + first, stack_.end(), [&](const auto& left, const auto& right) {
    return std::pair(term_likelihoods_[left.first], left.first) <
           std::pair(term_likelihoods_[right.first], right.first);
  });
}

void BestProofs::order_terms() {
  schedule_.clear();
  is_met_.assign(nnf_.node_count(), 0);
  push_terms(nnf_.roots.front());
  while (!stack_.empty()) {
    const Term term = stack_.back().first;
    const std::uint32_t position = stack_.back().second++;
    if (position < nnf_.factors(term).size()) {
      push_terms(nnf_.factors(term)[position]);
    } else {
      work_.spend(1);
      schedule_.push_back(term);
      stack_.pop_back();
    }
  }
}

}  // namespace maybelog::count::approximate
