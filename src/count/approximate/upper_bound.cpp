#include "count/approximate/upper_bound.hpp"

#include <algorithm>

namespace maybelog::count::approximate {
namespace {

/// Iteration on a cycle ends once no bound falls by this fraction, or after so many passes.
constexpr double settled_fraction = 2e-3;
constexpr int most_passes = 12;

bool is_decided(double likelihood) {
  return likelihood == 0 || likelihood == 1;
}

}  // namespace

UpperBound::UpperBound(const Nnf& nnf, Work& work)
    : nnf_(nnf), work_(work), overlaps_(nnf), reverses_(nnf.term_count()), without_(nnf.term_count()) {
  for (const Nnf::Block& block : nnf.blocks) {
    if (block.is_cyclic) find_reverses(block);
  }
}

void UpperBound::find_reverses(const Nnf::Block& block) {
  for (Node gate = block.first; gate < block.end; ++gate) {
    const std::span<const Term> users = nnf_.users.targets(gate);  // Sorted, and so by head
    for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
      for (const Node factor : nnf_.factors(term)) {
        const auto back = std::ranges::lower_bound(users, nnf_.first_term(factor));
        if (back != users.end() && nnf_.heads[*back] == factor) reverses_[term] = {factor, *back};
      }
    }
  }
}

void UpperBound::evaluate(std::span<double> values, std::span<const double> likelihoods) {
  overlaps_.find(likelihoods);
  for (const Nnf::Block& block : nnf_.blocks) {
    for (Node gate = block.first; gate < block.end; ++gate) {
      values[gate] = likelihoods[gate] > 0 ? 1 : 0;
      if (block.is_cyclic || is_decided(likelihoods[gate]) || nnf_.is_negation[gate] != 0) continue;
      double bound = 0;
      for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
        bound = either_of(bound, overlaps_.bound(term, values));
      }
      values[gate] = bound;
    }
    if (block.is_cyclic) iterate(block, values, likelihoods);
  }
}

void UpperBound::iterate(const Nnf::Block& block, std::span<double> values,
                         std::span<const double> likelihoods) {
  const Term first = nnf_.first_term(block.first);
  const Term end = nnf_.first_term(block.end);
  for (Term term = first; term < end; ++term) without_[term] = values[nnf_.heads[term]];
  bool is_settled = false;
  for (int pass = 0; pass < most_passes && !std::exchange(is_settled, true); ++pass) {
    work_.spend((end - first) / 2);
    for (Node gate = block.first; gate < block.end; ++gate) {
      if (is_decided(likelihoods[gate])) continue;
      const double bound = bound_on_cycle(gate, values);
      is_settled &= bound >= values[gate] * (1 - settled_fraction);
      values[gate] = bound;
    }
  }
}

// Non-backtracking, as in message passing. A shortest proof of a gate does not use that gate again, so a
// factor counts without its term that leads back. Else the two directions of a link would hold each other up.
double UpperBound::bound_on_cycle(Node gate, std::span<const double> values) {
  const Term first = nnf_.first_term(gate);
  const Term end = nnf_.end_term(gate);
  if (products_.size() < end - first) products_.resize(end - first);
  double earlier = 0;
  for (Term term = first; term < end; ++term) {
    const Reverse reverse = reverses_[term];
    double product = 1;
    overlaps_.for_independent(term, values, [&](Node factor) {
      product *= factor == reverse.factor ? without_[reverse.term] : values[factor];
    });
    products_[term - first] = product;
    without_[term] = earlier;
    earlier = either_of(earlier, product);
  }
  double later = 0;
  for (Term term = end; term-- > first;) {
    without_[term] = either_of(without_[term], later);
    later = either_of(later, products_[term - first]);
  }
  return earlier;
}

}  // namespace maybelog::count::approximate
