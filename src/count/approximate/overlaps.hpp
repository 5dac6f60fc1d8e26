// Finds the factors of a term that may rest on the same inputs. The others are independent, so their
// probabilities multiply; of those that overlap, it is only known that all are no likelier than any one.
#pragma once

#include <bitset>
#include <cstdint>
#include <span>
#include <vector>

#include "count/approximate/formula.hpp"

namespace maybelog::count::approximate {

class Overlaps {
 public:
  explicit Overlaps(const Formula& formula);

  /// `likelihoods` is by node: 0 for those known to fail and 1 for those known to hold, which rest on
  /// nothing.
  void find(std::span<const double> likelihoods);

  /// Calls `visit` on factors that are independent of each other: all that overlap no other, and of the rest
  /// the one with the least of `values`.
  template <typename Visit>
  void for_independent(Formula::Term term, std::span<const double> values, Visit visit) const {
    const std::uint8_t* overlaps = &overlaps_[first_flags_[term]];
    const Formula::Node* least = nullptr;
    for (const Formula::Node& factor : formula_.factors(term)) {
      if (*overlaps++ == 0) {
        visit(factor);
      } else if (least == nullptr || values[factor] < values[*least]) {
        least = &factor;
      }
    }
    if (least != nullptr) visit(*least);
  }

  /// An upper bound on the term's probability, from upper bounds by node.
  double bound(Formula::Term term, std::span<const double> values) const {
    double product = 1;
    for_independent(term, values, [&](Formula::Node factor) { product *= values[factor]; });
    return product;
  }

 private:
  /// The inputs that a node rests on. If there are more than this, some share a bit, which is safe.
  using Support = std::bitset<512>;

  bool is_local(Formula::Node factor, Formula::Term term) const;
  void add_support(Support& support, Formula::Node gate, std::span<const double> likelihoods) const;
  void flag(Formula::Term term);

  const Formula& formula_;
  std::vector<Support> supports_;           ///< By node
  std::vector<std::uint32_t> first_flags_;  ///< By term, into the next two
  std::vector<std::uint8_t> is_local_;
  std::vector<std::uint8_t> overlaps_;
  std::vector<Formula::Term> doubtful_;  ///< The terms with two factors that are not local
};

}  // namespace maybelog::count::approximate
