// Rough sizes of predicates before any is derived, for choosing the order in which bindings pass.
#pragma once

#include <vector>

#include "base/budget.hpp"
#include "program/schedule.hpp"
#include "store/table.hpp"

namespace maybelog::rewrite {

class Sizes {
 public:
  Sizes(const RuleSet& rules, const Database& database, Budget& budget);

  double rows(PredicateId predicate) const { return sizes_[index_of(predicate)].rows; }
  double distinct(PredicateId predicate, std::size_t column) const {
    return sizes_[index_of(predicate)].distinct[column];
  }
  /// How many different calls with this adornment have answers.
  double keys(PredicateId predicate, const Adornment& adornment) const;
  /// How many answers each has.
  double fanout(PredicateId predicate, const Adornment& adornment) const {
    return rows(predicate) / keys(predicate, adornment);
  }

  /// Whether the atom is tied to a constant: its own, or one in each rule of its predicate. Such an atom is
  /// selective whatever the estimates say, and those for recursive predicates can be far too high.
  bool is_anchored(const Atom& atom) const;

 private:
  struct Size {
    double rows = 0;
    std::vector<double> distinct;
    bool is_anchored = false;
  };

  void find_anchored(const RuleSet& rules);
  bool raise_by(const Rule& rule);

  std::vector<Size> sizes_;
};

/// The estimated result of joining some atoms.
class JoinSize {
 public:
  JoinSize(const Sizes& sizes, const Rule& rule);

  bool is_anchored() const { return is_anchored_; }
  /// How many combinations of values the atom's bound arguments take.
  double combinations(const Atom& atom, const Adornment& adornment) const;
  double distinct(const Term& argument) const;
  void join(const Atom& atom, const Adornment& adornment);

 private:
  const Sizes& sizes_;
  double rows_ = 1;
  bool is_anchored_ = false;
  std::vector<double> distinct_;  // By variable
};

}  // namespace maybelog::rewrite
