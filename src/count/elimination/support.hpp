// Sparse tables. Logic often leaves a wide table few cells that are not 0: the states that can occur. Their
// number is not known until they are listed, so this is a search. It lists the cells of each table and which
// of them meet, and the passes then run on those lists as they do on dense loops.
#pragma once

#include <vector>

#include "count/elimination/loops.hpp"

namespace maybelog::count::elimination {

class Support {
 public:
  /// The plan has no fixed variables.
  Support(const Network& network, Plan plan);

  /// Goes on from where `OutOfWork` last ended it. False if the lists cannot be had within so many bytes.
  bool complete(double most_bytes, Work& work);

  /// Once it is complete: a plan whose tables have only the listed cells, and the loops of each product by
  /// node.
  const Plan& plan() const { return plan_; }
  std::span<const Loops> loops() const { return loops_; }

 private:
  /// The values of a cell's variables, each in as many bits as it needs.
  using Key = std::uint64_t;
  class Projection;

  unsigned bits_of(Rank rank) const;
  unsigned bits_of(std::span<const Rank> scope) const;
  std::vector<Key> keys_of_factor(std::uint32_t index) const;
  bool list_product(std::uint32_t node, double most_bytes, Work& work);

  const Network& network_;
  Plan plan_;
  std::vector<std::vector<Key>> keys_;  ///< By node, for products that are yet to be read
  std::vector<Loops> loops_;            ///< By node, as far as they are listed
  double bytes_ = 0;
};

}  // namespace maybelog::count::elimination
