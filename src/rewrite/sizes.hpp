// Rough sizes of predicates before any is derived, for choosing the order in which bindings pass.
#pragma once

#include <vector>

#include "program/schedule.hpp"
#include "store/table.hpp"

namespace maybelog::rewrite {

class Sizes {
 public:
  Sizes(const RuleSet& rules, const Database& database);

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

 private:
  struct Size {
    double rows = 0;
    std::vector<double> distinct;
  };

  bool raise_by(const Rule& rule);

  std::vector<Size> sizes_;
};

/// The estimated result of joining some atoms.
class JoinSize {
 public:
  JoinSize(const Sizes& sizes, const Rule& rule);

  double rows() const { return rows_; }
  /// How many combinations of values the atom's bound arguments take.
  double combinations(const Atom& atom, const Adornment& adornment) const;
  double distinct(const Term& argument) const;
  void join(const Atom& atom, const Adornment& adornment);

 private:
  const Sizes& sizes_;
  double rows_ = 1;
  std::vector<double> distinct_;  // By variable
};

}  // namespace maybelog::rewrite
