// From above, an AND is at most its least likely literal and an OR at most the sum of its derivations,
// however they depend on each other. From below, an OR is at least its best proof. A proof over plain coins
// with no negation is at least the product of its leaves; any other counts for 0.
#include "count/ranking/quick_bounds.hpp"

#include <algorithm>
#include <limits>

namespace maybelog::count {
namespace {

/// More than a float's rounding, and than that of a sum or product of a billion doubles.
constexpr double margin = 0x1p-20;
constexpr double least_float = std::numeric_limits<float>::min();
/// The upper bound of an atom that has not been met.
constexpr float unmet = -1;

}  // namespace

QuickBounds::QuickBounds(const Lineage& lineage, Budget& budget) : lineage_(lineage), pacer_(budget) {
  budget.check_room(lineage.atom_count() * sizeof(Interval));
  intervals_.resize(lineage.atom_count(), {0, unmet});
}

Probability QuickBounds::of(Literal answer) {
  if (is_new(answer)) enter(answer.atom());
  while (!path_.empty()) {
    pacer_.step();
    Frame& frame = path_.back();
    if (frame.rest.empty()) {
      const double lower = frame.lower < least_float ? 0 : frame.lower * (1 - margin);
      const double upper = std::clamp(frame.upper * (1 + margin), least_float, 1.0);
      intervals_[index_of(frame.atom)] = {static_cast<float>(lower), static_cast<float>(upper)};
      path_.pop_back();
    } else if (is_new(frame.rest[0])) {
      enter(frame.rest[0].atom());
    } else {
      add(frame.rest[0], frame);
      frame.rest = frame.rest.subspan(1);
    }
  }
  Frame whole{};
  add(answer.marked_last(true), whole);
  return Probability::between(whole.lower, whole.upper);
}

bool QuickBounds::is_new(Literal literal) const {
  return !literal.is_coin() && !literal.is_negated() && intervals_[index_of(literal.atom())].upper == unmet;
}

/// Until it is done, a cycle that leads back to the atom learns nothing from it.
void QuickBounds::enter(AtomId atom) {
  intervals_[index_of(atom)] = {0, 1};
  path_.push_back({atom, lineage_.literals_of(atom)});
}

void QuickBounds::add(Literal literal, Frame& frame) const {
  if (literal.is_negated()) {
    if (literal != Literal::always()) frame.product = 0;
  } else if (literal.is_coin()) {
    const double probability = lineage_.probability(literal.coin());
    frame.product *= lineage_.choice(literal.coin()) == ChoiceId::none ? probability : 0;
    frame.least = std::min(frame.least, probability);
  } else {
    const Interval known = intervals_[index_of(literal.atom())];
    frame.product *= known.lower;
    frame.least = std::min<double>(frame.least, known.upper);
  }
  if (!literal.is_last()) return;
  frame.lower = std::max(frame.lower, std::exchange(frame.product, 1));
  frame.upper += std::exchange(frame.least, 1);
}

}  // namespace maybelog::count
