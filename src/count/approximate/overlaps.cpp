#include "count/approximate/overlaps.hpp"

#include <algorithm>

namespace maybelog::count::approximate {
namespace {

using Node = Nnf::Node;
using Term = Nnf::Term;

/// An input with more users than this is not examined for being private.
constexpr std::size_t most_private_users = 8;

}  // namespace

Overlaps::Overlaps(const Nnf& nnf) : nnf_(nnf), supports_(nnf.node_count()) {
  for (Term term = 0; term < nnf.term_count(); ++term) {
    first_flags_.push_back(static_cast<std::uint32_t>(is_private_.size()));
    for (const Node factor : nnf.factors(term)) is_private_.push_back(is_private(factor, term) ? 1 : 0);
    if (std::count(is_private_.begin() + first_flags_.back(), is_private_.end(), 0) > 1)
      may_overlap_.push_back(term);
  }
  overlaps_.resize(is_private_.size() + 1);
}

// An input is private to a term if the other factors can be proved without it, whatever their supports say.
// That is so if each term with this input has the same head, or needs that head: a shortest proof of the head
// does not use the head again. In a network, this says that a path crosses a link once.
bool Overlaps::is_private(Node factor, Term term) const {
  const std::span<const Term> users = nnf_.users.targets(factor);
  if (factor >= nnf_.input_count() || users.size() > most_private_users) return false;
  const Node head = nnf_.heads[term];
  return std::ranges::all_of(users, [&](Term user) {
    const std::span<const Node> factors = nnf_.factors(user);
    return nnf_.heads[user] == head ||
           (factors.size() <= most_private_users && std::ranges::count(factors, head) > 0);
  });
}

void Overlaps::find(std::span<const double> likelihoods) {
  if (may_overlap_.empty()) return;
  const auto is_open = [&](Node node) { return likelihoods[node] > 0 && likelihoods[node] < 1; };
  std::size_t bit = 0;
  for (Node input = 0; input < nnf_.input_count(); ++input) {
    supports_[input].reset();
    if (is_open(input)) supports_[input].set(bit++ % Support().size());
  }
  for (const Nnf::Block& block : nnf_.blocks) {
    std::fill(supports_.begin() + block.first, supports_.begin() + block.end, Support());
    Support whole;
    for (Node gate = block.first; gate < block.end; ++gate) {
      if (is_open(gate)) add_support(block.is_cyclic ? whole : supports_[gate], gate, likelihoods);
    }
    for (Node gate = block.first; block.is_cyclic && gate < block.end; ++gate) {
      if (is_open(gate)) supports_[gate] = whole;
    }
  }
  for (const Term term : may_overlap_) flag(term);
}

void Overlaps::add_support(Support& support, Node gate, std::span<const double> likelihoods) const {
  for (Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
    const std::span<const Node> factors = nnf_.factors(term);
    if (std::ranges::any_of(factors, [&](Node factor) { return likelihoods[factor] == 0; })) continue;
    for (const Node factor : factors) support |= supports_[factor];
  }
}

void Overlaps::flag(Term term) {
  const std::span<const Node> factors = nnf_.factors(term);
  const std::uint32_t first = first_flags_[term];
  Support once;
  Support twice;
  for (std::size_t index = 0; index < factors.size(); ++index) {
    if (is_private_[first + index] != 0) continue;
    twice |= once & supports_[factors[index]];
    once |= supports_[factors[index]];
  }
  const bool any_overlap = twice.any();
  for (std::size_t index = 0; index < factors.size(); ++index) {
    const bool overlaps =
        any_overlap && is_private_[first + index] == 0 && (supports_[factors[index]] & twice).any();
    overlaps_[first + index] = overlaps ? 1 : 0;
  }
}

}  // namespace maybelog::count::approximate
