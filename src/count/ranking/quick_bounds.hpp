// Certain bounds on any number of answers, in one pass over the lineage. They are loose, but cost far less
// than counting, and mostly show which answers are too unlikely to be ranked.
#pragma once

#include <span>
#include <vector>

#include "base/budget.hpp"
#include "lineage/lineage.hpp"
#include "lineage/probability.hpp"

namespace maybelog::count {

class QuickBounds {
 public:
  QuickBounds(const Lineage& lineage, Budget& budget);

  /// Without evidence. After `Stopped`, the object is of no further use.
  Probability of(Literal answer);

 private:
  /// Floats halve the memory, and are rounded outwards.
  struct Interval {
    float lower;
    float upper;
  };
  /// An atom whose derivations are being read.
  struct Frame {
    AtomId atom;
    std::span<const Literal> rest;
    double lower = 0;  ///< Of the derivations so far, as is the next
    double upper = 0;
    double product = 1;  ///< Of the literals so far in the derivation in hand, as is the next
    double least = 1;
  };

  bool is_new(Literal literal) const;
  void enter(AtomId atom);
  void add(Literal literal, Frame& frame) const;

  const Lineage& lineage_;
  Pacer pacer_;
  FlatArray<Interval> intervals_;  ///< By atom
  std::vector<Frame> path_;
};

}  // namespace maybelog::count
