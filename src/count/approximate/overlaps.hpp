// Finds the factors of a term that may rest on the same inputs. Of those that overlap, all together are at
// most as likely as the least likely one. The other factors are independent, so their probabilities multiply.
#pragma once

#include <bitset>
#include <cstdint>
#include <span>
#include <vector>

#include "count/approximate/nnf.hpp"

namespace maybelog::count::approximate {

class Overlaps {
 public:
  explicit Overlaps(const Nnf& nnf);

  /// `likelihoods` is by node: 0 for those known to fail and 1 for those known to hold, which rest on
  /// nothing.
  void find(std::span<const double> likelihoods);

  /// Calls `visit` on factors that are independent of each other: all that overlap no other, and of the rest
  /// the one with the least of `values`.
  template <typename Visit>
  void for_independent(Nnf::Term term, std::span<const double> values, Visit visit) const {
    const std::uint8_t* overlaps = &overlaps_[first_flags_[term]];
    const Nnf::Node* least = nullptr;
    for (const Nnf::Node& factor : nnf_.factors(term)) {
      if (*overlaps++ == 0) {
        visit(factor);
      } else if (least == nullptr || values[factor] < values[*least]) {
        least = &factor;
      }
    }
    if (least != nullptr) visit(*least);
  }

  /// An upper bound on the term's probability, from upper bounds by node.
  double bound(Nnf::Term term, std::span<const double> values) const {
    double product = 1;
    for_independent(term, values, [&](Nnf::Node factor) { product *= values[factor]; });
    return product;
  }

 private:
  /// The inputs that a node rests on. If there are more than this, some share a bit, which is safe.
  using Support = std::bitset<512>;

  bool is_private(Nnf::Node factor, Nnf::Term term) const;
  void add_support(Support& support, Nnf::Node gate, std::span<const double> likelihoods) const;
  void flag(Nnf::Term term);

  const Nnf& nnf_;
  std::vector<Support> supports_;           ///< By node
  std::vector<std::uint32_t> first_flags_;  ///< By term, into the next two
  std::vector<std::uint8_t> is_private_;
  std::vector<std::uint8_t> overlaps_;
  std::vector<Nnf::Term> may_overlap_;  ///< The terms with two factors that are not private
};

}  // namespace maybelog::count::approximate
