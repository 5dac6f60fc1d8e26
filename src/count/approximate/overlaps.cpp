#include "count/approximate/overlaps.hpp"

#include <algorithm>

namespace maybelog::count::approximate {
namespace {

using Node = Formula::Node;
using Term = Formula::Term;

/// An input with more users than this is not examined for being local.
constexpr std::size_t most_local_users = 8;

}  // namespace

Overlaps::Overlaps(const Formula& formula) : formula_(formula), supports_(formula.node_count()) {
  for (Term term = 0; term < formula.term_count(); ++term) {
    first_flags_.push_back(static_cast<std::uint32_t>(is_local_.size()));
    for (const Node factor : formula.factors(term)) is_local_.push_back(is_local(factor, term) ? 1 : 0);
    if (std::count(is_local_.begin() + first_flags_.back(), is_local_.end(), 0) > 1)
      doubtful_.push_back(term);
  }
  overlaps_.resize(is_local_.size() + 1);
}

// A shortest proof of a gate does not use that gate again. So if every term with this input has the term's
// head as its head or as a factor, the proofs of the other factors do not need the input: a link is crossed
// once.
bool Overlaps::is_local(Node factor, Term term) const {
  const std::span<const Term> users = formula_.users.targets(factor);
  if (factor >= formula_.input_count() || users.size() > most_local_users) return false;
  const Node head = formula_.heads[term];
  return std::ranges::all_of(users, [&](Term user) {
    const std::span<const Node> factors = formula_.factors(user);
    return formula_.heads[user] == head ||
           (factors.size() <= most_local_users && std::ranges::count(factors, head) > 0);
  });
}

void Overlaps::find(std::span<const double> likelihoods) {
  if (doubtful_.empty()) return;
  const auto is_open = [&](Node node) { return likelihoods[node] > 0 && likelihoods[node] < 1; };
  std::size_t bit = 0;
  for (Node input = 0; input < formula_.input_count(); ++input) {
    supports_[input].reset();
    if (is_open(input)) supports_[input].set(bit++ % Support().size());
  }
  for (const Formula::Block& block : formula_.blocks) {
    std::fill(supports_.begin() + block.first, supports_.begin() + block.end, Support());
    Support whole;
    for (Node gate = block.first; gate < block.end; ++gate) {
      if (is_open(gate)) add_support(block.is_cyclic ? whole : supports_[gate], gate, likelihoods);
    }
    for (Node gate = block.first; block.is_cyclic && gate < block.end; ++gate) {
      if (is_open(gate)) supports_[gate] = whole;
    }
  }
  for (const Term term : doubtful_) flag(term);
}

void Overlaps::add_support(Support& support, Node gate, std::span<const double> likelihoods) const {
  for (Term term = formula_.first_term(gate); term < formula_.end_term(gate); ++term) {
    const std::span<const Node> factors = formula_.factors(term);
    if (std::ranges::any_of(factors, [&](Node factor) { return likelihoods[factor] == 0; })) continue;
    for (const Node factor : factors) support |= supports_[factor];
  }
}

void Overlaps::flag(Term term) {
  const std::span<const Node> factors = formula_.factors(term);
  const std::uint32_t first = first_flags_[term];
  Support once;
  Support twice;
  for (std::size_t index = 0; index < factors.size(); ++index) {
    if (is_local_[first + index] != 0) continue;
    twice |= once & supports_[factors[index]];
    once |= supports_[factors[index]];
  }
  const bool any_overlap = twice.any();
  for (std::size_t index = 0; index < factors.size(); ++index) {
    const bool overlaps =
        any_overlap && is_local_[first + index] == 0 && (supports_[factors[index]] & twice).any();
    overlaps_[first + index] = overlaps ? 1 : 0;
  }
}

}  // namespace maybelog::count::approximate
