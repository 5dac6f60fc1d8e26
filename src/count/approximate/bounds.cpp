// Anytime bounds by Shannon expansion. The worlds are split into boxes, in each of which some inputs are
// decided. `Relaxation` bounds the root within a box, and the boxes' bounds, weighted by their probabilities,
// add up to bounds on the whole. The box that holds most of the gap is split next.
#include "count/approximate/bounds.hpp"

#include <algorithm>
#include <cassert>
#include <optional>

#include "base/flat_array.hpp"
#include "count/approximate/relaxation.hpp"

namespace maybelog::count::approximate {
namespace {

struct Interval {
  double gap() const { return upper - lower; }

  double lower = 0;
  double upper = 1;
};

/// A box whose bounds differ by less than this fraction is not split.
constexpr double negligible_gap = 1e-13;
/// More than all that underflow can lose.
constexpr double underflow_margin = 1e-290;
constexpr double one_rounding = 0x1p-52;

/// Bounds the probability of a conjunction of literals.
class Search {
 public:
  Search(const Piece& piece, const std::vector<Literal>& literals, Work& work)
      : nnf_(piece, {&literals, 1}, work), relaxation_(nnf_, work) {
    add({relaxation_.bracket({}), 1, 0});
  }

  bool is_finished() const { return queue_.empty(); }
  /// Not certain, since it is kept by subtracting. It only tells when to ask for `bounds`.
  Interval rough_bounds() const { return sum_; }

  void split() {
    const std::uint32_t number = queue_[0].second;
    const Box box = boxes_[number];
    assert(boxes_.size() % 2 == 1);
    find_decisions(number);
    decisions_.push_back({box.bracket.input, true});
    const Bracket with = relaxation_.bracket(decisions_);
    decisions_.back().holds = false;
    const Bracket without = relaxation_.bracket(decisions_);

    std::pop_heap(queue_.begin(), queue_.end());
    queue_.pop_back();
    sum_.lower -= box.mass * box.bracket.lower;
    sum_.upper -= box.mass * box.bracket.upper;
    add({with, box.mass * box.bracket.yes, number});
    add({without, box.mass * box.bracket.no, number});
  }

  /// Each box takes the tighter of its own bounds and those of its halves. Rounding is allowed for.
  Interval bounds() {
    for (std::size_t second = boxes_.size() - 1; second > 0; second -= 2) {
      const Bracket& with = boxes_[second - 1].bracket;
      const Bracket& without = boxes_[second].bracket;
      Bracket& whole = boxes_[boxes_[second].parent].bracket;
      whole.lower = std::max(whole.lower, whole.yes * with.lower + whole.no * without.lower);
      whole.upper = std::min(whole.upper, whole.yes * with.upper + whole.no * without.upper);
    }
    // A rounding changes one independent event's probability by a tiny fraction. The root is linear and
    // monotone in that probability, so it changes by no greater a fraction.
    const double error = 16 * one_rounding * static_cast<double>(nnf_.size);
    const Bracket& all = boxes_[0].bracket;
    return {std::max(0.0, all.lower * (1 - error) - underflow_margin),
            all.upper * (1 + error) + underflow_margin};
  }

 private:
  /// Box 0 is all worlds. Halves are adjacent, and the one where the input holds has the odd number.
  struct Box {
    Bracket bracket;
    double mass;
    std::uint32_t parent;
  };

  void add(const Box& box) {
    sum_.lower += box.mass * box.bracket.lower;
    sum_.upper += box.mass * box.bracket.upper;
    const double gap = box.bracket.upper - box.bracket.lower;
    boxes_.push_back(box);
    if (box.mass * gap > 0 && gap > negligible_gap * box.bracket.upper) {
      queue_.push_back({box.mass * gap, static_cast<std::uint32_t>(boxes_.size() - 1)});
      std::push_heap(queue_.begin(), queue_.end());
    }
  }

  void find_decisions(std::uint32_t number) {
    decisions_.clear();
    for (; number != 0; number = boxes_[number].parent) {
      decisions_.push_back({boxes_[boxes_[number].parent].bracket.input, number % 2 == 1});
    }
  }

  Nnf nnf_;
  Relaxation relaxation_;
  FlatArray<Box> boxes_;
  std::vector<std::pair<double, std::uint32_t>> queue_;  ///< A heap of the boxes not yet split, by their gaps
  std::vector<Decision> decisions_;
  Interval sum_{0, 0};
};

/// One root given the evidence, as the ratio of two probabilities. A negated root goes by its opposite.
class Refiner {
 public:
  Refiner(Attempt& attempt, std::size_t root) : attempt_(attempt), root_(root) {
    const Piece& piece = attempt.piece;
    joint_.emplace(piece, std::vector{piece.roots[root].positive(), piece.given}, attempt.work);
    if (piece.given != Literal::always()) evidence_.emplace(piece, std::vector{piece.given}, attempt.work);
  }

  /// Says whether more work could tighten the bounds.
  bool refine() {
    // A little below, for the margins that `report` adds.
    const double aim = attempt_.settings.epsilon * (1 - 1e-3);
    try {
      while (ratio(joint_->rough_bounds(), evidence_ ? evidence_->rough_bounds() : certain).gap() >= aim) {
        Search* search = wider_search();
        if (search == nullptr) break;
        search->split();
      }
    } catch (const std::exception&) {
      report();
      throw;
    }
    report();
    return wider_search() != nullptr;
  }

 private:
  static constexpr Interval certain{1, 1};

  static Interval ratio(Interval part, Interval whole) {
    return {part.lower > 0 ? part.lower / whole.upper : 0,
            part.upper < whole.lower ? part.upper / whole.lower : 1};
  }

  Search* wider_search() {
    if (!evidence_ || evidence_->is_finished()) return joint_->is_finished() ? nullptr : &*joint_;
    const Interval joint = joint_->rough_bounds();
    const Interval evidence = evidence_->rough_bounds();
    const bool is_joint_wider = joint.gap() * evidence.upper > evidence.gap() * joint.upper;
    return is_joint_wider && !joint_->is_finished() ? &*joint_ : &*evidence_;
  }

  void report() {
    const Interval found = ratio(joint_->bounds(), evidence_ ? evidence_->bounds() : certain);
    if (attempt_.piece.roots[root_].is_negated()) {
      attempt_.tighten(root_, 1 - found.upper - one_rounding, 1 - found.lower + one_rounding);
    } else {
      attempt_.tighten(root_, found.lower, found.upper);
    }
  }

  Attempt& attempt_;
  std::size_t root_;
  std::optional<Search> joint_;
  std::optional<Search> evidence_;
};

}  // namespace

void tighten_bounds(Attempt& attempt) {
  bool can_tighten = false;
  for (std::size_t root = 0; root < attempt.piece.roots.size(); ++root) {
    if (attempt.is_open(root)) can_tighten |= Refiner(attempt, root).refine();
  }
  if (!can_tighten) attempt.decline();
}

}  // namespace maybelog::count::approximate
