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

UpperBound::UpperBound(const Formula& formula, Work& work)
    : formula_(formula),
      work_(work),
      overlaps_(formula),
      echoes_(formula.term_count()),
      without_(formula.term_count()) {
  for (const Formula::Block& block : formula.blocks) {
    if (block.is_cyclic) find_echoes(block);
  }
}

void UpperBound::find_echoes(const Formula::Block& block) {
  for (Node gate = block.first; gate < block.end; ++gate) {
    const std::span<const Term> users = formula_.users.targets(gate);  // Sorted, and so by head
    for (Term term = formula_.first_term(gate); term < formula_.end_term(gate); ++term) {
      for (const Node factor : formula_.factors(term)) {
        const auto back = std::ranges::lower_bound(users, formula_.first_term(factor));
        if (back != users.end() && formula_.heads[*back] == factor) echoes_[term] = {factor, *back};
      }
    }
  }
}

void UpperBound::evaluate(std::span<double> values, std::span<const double> likelihoods) {
  overlaps_.find(likelihoods);
  for (const Formula::Block& block : formula_.blocks) {
    for (Node gate = block.first; gate < block.end; ++gate) {
      values[gate] = likelihoods[gate] > 0 ? 1 : 0;
      if (block.is_cyclic || is_decided(likelihoods[gate]) || formula_.is_negation[gate] != 0) continue;
      double bound = 0;
      for (Term term = formula_.first_term(gate); term < formula_.end_term(gate); ++term) {
        bound = either_of(bound, overlaps_.bound(term, values));
      }
      values[gate] = bound;
    }
    if (block.is_cyclic) iterate(block, values, likelihoods);
  }
}

void UpperBound::iterate(const Formula::Block& block, std::span<double> values,
                         std::span<const double> likelihoods) {
  const Term first = formula_.first_term(block.first);
  const Term end = formula_.first_term(block.end);
  for (Term term = first; term < end; ++term) without_[term] = values[formula_.heads[term]];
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

// A factor helps a gate only if it holds without that gate. So it counts without its term that leads back,
// and the two directions of a link do not feed each other.
double UpperBound::bound_on_cycle(Node gate, std::span<const double> values) {
  const Term first = formula_.first_term(gate);
  const Term end = formula_.end_term(gate);
  if (products_.size() < end - first) products_.resize(end - first);
  double earlier = 0;
  for (Term term = first; term < end; ++term) {
    const Echo echo = echoes_[term];
    double product = 1;
    overlaps_.for_independent(term, values, [&](Node factor) {
      product *= factor == echo.factor ? without_[echo.term] : values[factor];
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
