// Weighted mini-buckets, after Liu and Ihler: elimination in which a bucket that is too large is split.
//
// Each part sums the variable out alone, by a power sum, and by Hölder's inequality the result U is at least
// the probability of the evidence. Each part also leaves a distribution of its variable given the later ones.
// The weight of any world is U times the product, over the variables, of the weighted geometric mean of those
// distributions. Such a mean adds up to at most 1. So to draw each variable from it, and to give up with the
// probability that is missing, yields worlds with exactly their probabilities given the evidence.
#pragma once

#include <vector>

#include "count/elimination/network/network.hpp"
#include "count/random.hpp"

namespace maybelog::count::elimination {

class MiniBuckets {
 public:
  /// The network has no accumulators. No part has more than `most_cells`, unless one factor does.
  MiniBuckets(const Network& network, std::span<const VariableId> order, double most_cells, Work& work);

  /// Of all the parts together.
  double cells() const { return cells_; }

  /// Fills the tables, and lowers U in so many steps. A draw succeeds with the evidence's probability over U.
  void tighten(unsigned steps, Work& work);
  /// After `tighten`: gives each variable a value, or gives up. Unless `is_fair`, it gives up only at a dead
  /// end, and so finds some possible world.
  bool draw(std::vector<std::uint32_t>& values, bool is_fair, Random& random, Work& work);

 private:
  /// Cells count through the values of the scope, the first variable fastest.
  struct Table {
    std::vector<VariableId> scope;
    std::vector<double> cells;
  };
  /// What `tighten` varies.
  struct Tuning {
    double weight;               ///< Those of a bucket's parts add up to 1.
    std::vector<double> shifts;  ///< By value: logarithms of a factor. Those of a bucket's parts add up to 0.
  };
  struct Part {
    std::vector<std::uint32_t> inputs;  ///< Among the tables
    std::uint32_t message;              ///< Among the tables: over the scope without its first variable
    /// Of the scope's first variable given the others, to the power of the part's weight. Under a small
    /// weight the chances themselves would underflow, and the values would never be drawn.
    Table distribution;
    std::vector<double> marginal;  ///< Of that variable
    double entropy = 0;            ///< Of that variable given the others
  };
  struct Bucket {
    VariableId variable;
    std::uint32_t first_part;
    std::uint32_t end_part;
  };

  std::uint32_t size_of(VariableId variable) const { return network_.variables[variable].size; }
  double size_of(std::span<const VariableId> scope) const;
  void list_cells(const Table& whole, const Table& part);
  double go_up(Work& work);
  double fill(std::uint32_t index);
  void go_down(Work& work);
  void retune(double step);

  const Network& network_;
  std::vector<Table> tables_;  ///< The factors, and then the messages
  std::vector<Part> parts_;
  std::vector<Tuning> tunings_;  ///< By part
  std::vector<Bucket> buckets_;
  double cells_ = 0;
  std::vector<std::uint32_t> listed_;
  std::vector<double> mean_;
};

}  // namespace maybelog::count::elimination
