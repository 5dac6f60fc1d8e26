// The paper's d-tree, on the shared graph instead of a DNF.
//
// A goal is a formula and a constraint, and its value is the probability of the constraint with and without
// the formula. Conjuncts that share no coin are counted apart and multiplied; by negation, so are disjuncts.
// Where all are connected, the goal branches on what is shared most. That may be a coin or a choice, which is
// then gone, or a whole gate, whose value then joins the constraint. The evidence is the first constraint.
#include "count/d_tree/d_tree.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/disjoint_sets.hpp"
#include "count/choice_sums.hpp"
#include "count/d_tree/formula.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// The limits of the two recursions: into a formula, and from a goal to its subgoals. Lineage that goes
/// deeper is chain-like, and would take quadratic time here.
constexpr std::uint32_t greatest_height = 200;
constexpr unsigned greatest_depth = 400;

struct TooDeep : std::exception {};

struct Goal {
  bool operator==(const Goal&) const = default;

  Formula constraint;
  Formula formula;
};

class DTree {
 public:
  DTree(const Piece& piece, Work& work)
      : piece_(piece),
        work_(work),
        formulas_(piece.chances.size(), work),
        sums_(piece),
        solved_numbers_(work.budget()) {
    atoms_.resize(piece.lineage.atom_count(), Formulas::never);
    std::vector<Formula> failures;
    for (const AtomId atom : inputs_first(piece.lineage)) {
      failures.clear();
      for (const Derivation body : piece.lineage.derivations(atom)) {
        for (const Literal literal : body) parts_.push_back(formula_of(literal));
        failures.push_back(Formulas::negation(conjoin_from(0)));
      }
      atoms_[index_of(atom)] = Formulas::negation(formulas_.conjunction(failures));
    }
  }

  Chance solve(Literal root) { return solve({formula_of(piece_.given), formula_of(root)}, 0); }

 private:
  /// What the walk in hand knows of a gate.
  struct Mark {
    std::uint64_t walk = 0;
    std::uint32_t uses = 0;
    std::uint32_t value = 0;  ///< The first conjunct that reached it; in a substitution, what it becomes
  };
  struct Solved {
    Goal goal;
    Chance chance;
  };
  struct Assumption {
    Formula formula;
    bool holds;
  };

  Formula formula_of(Literal literal) const {
    const Formula positive =
        literal.is_coin() ? Formulas::of_coin(literal.coin()) : atoms_[index_of(literal.atom())];
    return literal.is_negated() ? Formulas::negation(positive) : positive;
  }

  Chance solve(Goal goal, unsigned depth) {
    if (goal.constraint == Formulas::never) return {};
    if (Formulas::is_negated(goal.formula) != (goal.formula <= Formulas::always)) {
      return !solve({goal.constraint, Formulas::negation(goal.formula)}, depth);
    }
    if (goal.constraint == Formulas::always) {
      if (goal.formula == Formulas::always) return Chance::always();
      if (formulas_.is_coin(goal.formula)) return piece_.chance(Formulas::coin(goal.formula));
    } else if (goal.formula == Formulas::always && !is_conjunction(goal.constraint)) {
      return {solve({Formulas::always, goal.constraint}, depth).yes, Number()};
    }
    work_.spend(8);
    const std::uint64_t hash = mix_hash(mix_hash(0, goal.constraint), goal.formula);
    const auto is_goal = [&](std::uint32_t number) { return solved_[number].goal == goal; };
    if (const auto known = solved_numbers_.find(hash, is_goal); known != KeyNumbers::none)
      return solved_[known].chance;
    if (depth == greatest_depth) throw TooDeep();
    const Chance chance = decompose(goal, depth + 1);
    if (solved_numbers_.find_or_add(hash, is_goal) == solved_.size()) solved_.push_back({goal, chance});
    return chance;
  }

  Chance decompose(Goal goal, unsigned depth) {
    survey(goal);
    if (const std::optional<Goal> simpler = propagate(goal)) return solve(*simpler, depth);
    if (const std::vector<Goal> parts = split(); parts.size() > 1) {
      Chance all = Chance::always();
      for (const Goal part : parts) {
        const Chance chance = solve(part, depth);
        const Number whole = part.constraint == Formulas::always ? Number::one() : chance.yes + chance.no;
        all = {all.yes * chance.yes, all.no * whole + all.yes * chance.no};
      }
      return all;
    }
    const Formula pivot = choose_pivot();
    return formulas_.is_coin(pivot) ? branch_on_coins(goal, pivot, depth)
                                    : branch_on_gate(goal, pivot, depth);
  }

  bool is_conjunction(Formula formula) const {
    return !Formulas::is_negated(formula) && !formulas_.operands(formula).empty();
  }
  Mark& mark(Formula formula) { return marks_[Formulas::gate(formula)]; }
  /// The first coin of its choice, which stands for all; or the formula itself.
  Formula variable(Formula formula) const {
    return formulas_.is_coin(formula) ? Formulas::of_coin(piece_.first_of_choice(Formulas::coin(formula)))
                                      : formula;
  }
  void start_walk() {
    marks_.resize(formulas_.gate_count(), {});
    ++walk_;
  }

  /// Counts the uses of each gate under the goal, and lists the conjuncts of its constraint and its formula.
  void survey(Goal goal) {
    start_walk();
    gates_.clear();
    const auto use = [&](Formula formula) {
      Mark& seen = mark(formula);
      if (seen.walk != walk_) {
        seen = {walk_, 0, unreached};
        gates_.push_back(formula & ~Formula{1});
      }
      ++seen.uses;
    };
    for (const Formula top : {goal.constraint, goal.formula}) {
      if (top != Formulas::always) use(top);
    }
    for (std::size_t next = 0; next < gates_.size(); ++next) {
      std::ranges::for_each(formulas_.operands(gates_[next]), use);
    }
    work_.spend(3 * gates_.size());
    conjuncts_.clear();
    list_conjuncts(goal.constraint);
    constraint_count_ = conjuncts_.size();
    list_conjuncts(goal.formula);
  }

  /// A shared gate stays whole, so that its other uses can be told its value.
  void list_conjuncts(Formula formula) {
    if (formula == Formulas::always) return;
    if (!is_conjunction(formula) || mark(formula).uses > 1) return conjuncts_.push_back(formula);
    for (const Formula operand : formulas_.operands(formula)) list_conjuncts(operand);
  }

  /// Puts "true" for every other use of a conjunct of the constraint, if there is any.
  std::optional<Goal> propagate(Goal goal) {
    const std::span<Formula> constraints(conjuncts_.data(), constraint_count_);
    if (std::ranges::none_of(constraints, [&](Formula part) { return mark(part).uses > 1; }))
      return std::nullopt;
    start_walk();
    for (const Formula part : constraints) assume({part, true});
    for (const Formula part : constraints) {
      const Formula rebuilt = rebuild(part);
      parts_.push_back(rebuilt);
    }
    const Formula constraint = conjoin_from(0);
    return Goal{constraint, substitute(goal.formula)};
  }

  /// The surveyed goal as goals that share nothing.
  std::vector<Goal> split() {
    sets_.reset(conjuncts_.size());
    for (std::uint32_t conjunct = 0; conjunct < conjuncts_.size(); ++conjunct)
      connect(conjuncts_[conjunct], conjunct);
    by_set_.clear();
    for (std::uint32_t conjunct = 0; conjunct < conjuncts_.size(); ++conjunct) {
      by_set_.emplace_back(sets_.first(conjunct), conjunct);
    }
    std::ranges::sort(by_set_);
    std::vector<Goal> goals;
    if (by_set_.back().first == 0) return goals;
    for (auto next = by_set_.begin(); next != by_set_.end();) {
      const auto take = [&, set = next->first](std::size_t end) {
        for (; next != by_set_.end() && next->first == set && next->second < end; ++next) {
          parts_.push_back(conjuncts_[next->second]);
        }
        return conjoin_from(0);
      };
      goals.push_back({take(constraint_count_), take(conjuncts_.size())});
    }
    return goals;
  }

  void connect(Formula formula, std::uint32_t conjunct) {
    Mark& seen = mark(variable(formula));
    if (seen.walk != walk_) seen = {walk_, 0, unreached};
    if (seen.value != unreached) return sets_.join(seen.value, conjunct);
    seen.value = conjunct;
    for (const Formula operand : formulas_.operands(formula)) connect(operand, conjunct);
  }

  /// A shared conjunct, since one of its branches is then trivial; or else what is used most.
  Formula choose_pivot() {
    for (const Formula gate : gates_) {
      if (variable(gate) != gate) mark(variable(gate)).uses += mark(gate).uses;
    }
    const auto uses = [&](Formula formula) { return mark(variable(formula)).uses; };
    const Formula conjunct = std::ranges::max(conjuncts_, {}, uses);
    return (uses(conjunct) > 1 ? conjunct : std::ranges::max(gates_, {}, uses)) & ~Formula{1};
  }

  Chance branch_on_gate(Goal goal, Formula gate, unsigned depth) {
    Chance sum;
    for (const Formula side : {gate, Formulas::negation(gate)}) {
      start_walk();
      assume({side, true});
      std::array constraints{substitute(goal.constraint), side};
      const Formula formula = substitute(goal.formula);
      const Chance chance = solve({formulas_.conjunction(constraints), formula}, depth);
      sum = {sum.yes + chance.yes, sum.no + chance.no};
    }
    return sum;
  }

  /// One branch for each coin of the pivot's choice that the surveyed goal has, and one for none of them.
  Chance branch_on_coins(Goal goal, Formula pivot, unsigned depth) {
    std::vector<CoinId> coins;
    for (const Formula gate : gates_) {
      if (variable(gate) == variable(pivot)) coins.push_back(Formulas::coin(gate));
    }
    std::ranges::sort(coins);
    Chance sum;
    for (std::size_t chosen = 0; chosen <= coins.size(); ++chosen) {
      const Number weight = chosen < coins.size() ? piece_.chance(coins[chosen]).yes : sums_.none_of(coins);
      if (weight.is_zero()) continue;
      start_walk();
      for (std::size_t index = 0; index < coins.size(); ++index)
        assume({Formulas::of_coin(coins[index]), index == chosen});
      const Chance chance = solve({substitute(goal.constraint), substitute(goal.formula)}, depth);
      sum = {sum.yes + weight * chance.yes, sum.no + weight * chance.no};
    }
    return sum;
  }

  void assume(Assumption assumption) {
    const bool gate_holds = assumption.holds != Formulas::is_negated(assumption.formula);
    mark(assumption.formula) = {walk_, 0, gate_holds ? Formulas::always : Formulas::never};
  }

  /// The formula under the assumptions of the walk in hand.
  Formula substitute(Formula formula) {
    if (mark(formula).walk != walk_) {
      const Formula image = rebuild(formula & ~Formula{1});
      mark(formula) = {walk_, 0, image};
    }
    return mark(formula).value ^ (formula & 1);
  }

  /// The same, but for an assumption about the formula itself.
  Formula rebuild(Formula formula) {
    const std::size_t start = parts_.size();
    const std::size_t size = formulas_.operands(formula).size();
    work_.spend(1);
    bool has_changed = false;
    for (std::size_t index = 0; index < size; ++index) {
      const Formula operand = formulas_.operands(formula)[index];
      const Formula image = substitute(operand);
      has_changed |= image != operand;
      if (image != Formulas::always) parts_.push_back(image);
      if (image == Formulas::never) break;
    }
    if (has_changed) return conjoin_from(start) ^ (formula & 1);
    parts_.truncate(start);
    return formula;
  }

  /// Takes its operands off the end of `parts_`.
  Formula conjoin_from(std::size_t start) {
    const Formula formula = formulas_.conjunction({parts_.begin() + start, parts_.end()});
    parts_.truncate(start);
    return formula;
  }

  static constexpr std::uint32_t unreached = std::numeric_limits<std::uint32_t>::max();

  const Piece& piece_;
  Work& work_;
  Formulas formulas_;
  ChoiceSums sums_;
  FlatArray<Solved> solved_;
  KeyNumbers solved_numbers_;
  std::vector<Formula> atoms_;
  FlatArray<Formula> parts_;

  std::uint64_t walk_ = 0;
  FlatArray<Mark> marks_;  ///< By gate
  // The last survey:
  std::vector<Formula> gates_;
  std::vector<Formula> conjuncts_;  ///< Those of the constraint come first.
  std::size_t constraint_count_ = 0;
  DisjointSets sets_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> by_set_;
};

}  // namespace

void count_by_d_tree(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  if (has_cycle(piece.lineage) || std::ranges::max(find_heights(piece.lineage)) > greatest_height) {
    return attempt.decline();
  }
  try {
    DTree tree(piece, attempt.work);
    for (std::size_t root = 0; root < piece.roots.size(); ++root)
      attempt.settle(root, tree.solve(piece.roots[root]));
  } catch (const TooDeep&) {
    attempt.decline();
  }
}

}  // namespace maybelog::count
