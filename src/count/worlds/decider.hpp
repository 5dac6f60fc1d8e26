// Finds the best plan for some terms of utility.
//
// If each term has few decisions, its utilities are tabulated, and elimination maximises their sum, as a
// product of exponentials. That is exponential only in the treewidth of the terms. Its rival is a branch and
// bound that starts from a local optimum. Where decisions have diminishing returns, as in marketing or in
// placing sensors, what each would gain alone bounds what they gain together, and settles many outright.
#pragma once

#include "count/worlds/branch_and_bound.hpp"
#include "count/worlds/forms.hpp"
#include "count/worlds/terms.hpp"

namespace maybelog::count::worlds {

class Decider {
 public:
  /// The scopes of the terms are positions in `decisions`.
  Decider(std::vector<Decision> decisions, std::vector<Term> terms, Budget& budget, Workers& workers);

  /// Gives both rivals a turn, and says whether the best plan is known.
  bool advance(double allowance);
  /// Either goes on from where `OutOfWork` last ended it, and says whether it has finished.
  bool eliminate(Work& work);
  bool search(Work& work);

  /// Minus infinity until a plan is found that leaves the evidence possible.
  double score() const { return scores_.best(); }
  double upper() const { return is_solved_ ? score() : scores_.upper(); }
  void list_taken(std::vector<CoinId>& coins) const;

 private:
  /// A value for each decision.
  using Values = std::vector<std::uint32_t>;
  struct Option {
    std::uint32_t decision;
    std::uint32_t value;
  };

  /// The submodular terms at one corner of a region.
  struct Corner {
    double utility = 0;
    std::vector<double> gains;  ///< By decision: from changing it alone, if it is open

    /// No plan of the region gets more from these terms.
    double upper() const;
  };

  double rows_of(const Term& term) const;
  std::vector<double> evaluate(const Term& term, std::initializer_list<const Values*> plans) const;
  void offer(const Values& plan);
  std::pair<double, double> gain_of(Option option, Values& plan, Work& work) const;
  void climb(Work& work);
  void drop_useless();
  double upper_of(const Term& term, const Values& low, const Values& high, Work& work) const;
  Corner weigh_corner(const Values& corner, const Values& opposite, Work& work) const;
  BranchAndBound::Split explore(std::span<const BranchAndBound::Condition> conditions, Work& work);
  std::vector<double> tabulate(const Term& term) const;
  elimination::Network make_network() const;

  const std::vector<Decision> decisions_;
  const std::vector<Term> terms_;
  Budget& budget_;
  Workers& workers_;
  std::vector<std::vector<std::uint32_t>> terms_of_;  ///< By decision
  std::vector<Option> options_;
  std::vector<bool> is_submodular_;  ///< By decision: whether it is plain and all its terms are
  double size_ = 0;
  double row_count_ = 0;
  double tabulating_work_ = 0;

  Values plan_;  ///< The best so far
  BranchAndBound scores_;
  bool is_solved_ = false;
  std::optional<Elimination> elimination_;
  std::size_t next_option_ = 0;  ///< To climb by
  std::size_t failures_ = 0;     ///< Options that have been tried since the last gain
};

}  // namespace maybelog::count::worlds
