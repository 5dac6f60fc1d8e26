// An answer is at least as likely as any one proof of it. Over plain coins with no negation, a proof is at
// least as likely as the product of its leaves, since a coin that stands twice only makes the product
// smaller.
#include "count/first_proofs.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/id_map.hpp"

namespace maybelog::count {
namespace {

/// About 0.2 s, if most steps miss the cache.
constexpr std::int64_t step_limit = 5'000'000;
/// Bounds are kept as floats, and this more than makes up for rounding one.
constexpr double rounding_margin = 1 - 0x1p-20;

class FirstProofs {
 public:
  explicit FirstProofs(const Lineage& lineage) : lineage_(lineage), bounds_(lineage.atom_count()) {}

  bool has_steps_left() const { return steps_left_ > 0; }

  /// From the first proof that a depth-first search finds.
  double bound(Literal root) {
    double last = meet(root);
    while (!path_.empty()) {
      Frame& frame = path_.back();
      if (frame.next > 0 && frame.product > 0) frame.product *= last;
      const bool is_between_derivations = frame.next == 0 || frame.literals[frame.next - 1].is_last();
      const bool is_proved = frame.next > 0 && is_between_derivations && frame.product > 0;
      if (is_proved || frame.next == frame.literals.size() || --steps_left_ < 0) {
        last = is_proved ? frame.product : 0;
        remember(frame.atom, last);
        path_.pop_back();
        continue;
      }
      if (is_between_derivations) frame.product = 1;
      const Literal literal = frame.literals[frame.next++];
      if (frame.product > 0) last = meet(literal);
    }
    return last;
  }

  /// From the best of an atom's derivations, each by its first proof.
  double best_bound(AtomId atom) {
    double best = 0;
    for (const Derivation body : lineage_.derivations(atom)) {
      steps_left_ -= static_cast<std::int64_t>(body.size());
      if (!has_steps_left()) break;
      double product = 1;
      for (const Literal literal : body) product *= bound(literal);
      best = std::max(best, product);
    }
    return best * rounding_margin;
  }

 private:
  struct Frame {
    AtomId atom;
    std::span<const Literal> literals;
    std::size_t next = 0;
    double product = 1;  ///< Of the derivation in hand
  };

  /// The literal's bound, unless it is a new atom, whose search this starts.
  double meet(Literal literal) {
    if (literal.is_negated()) return literal == Literal::always() ? 1 : 0;
    if (literal.is_coin()) {
      return lineage_.choice(literal.coin()) == ChoiceId::none ? lineage_.probability(literal.coin()) : 0;
    }
    const std::uint32_t known = bounds_.find(index_of(literal.atom()));
    if (known != IdMap::none) return std::bit_cast<float>(known);
    remember(literal.atom(), 0);
    path_.push_back({literal.atom(), lineage_.literals_of(literal.atom())});
    return 0;
  }

  void remember(AtomId atom, double bound) {
    const bool fits = bound >= std::numeric_limits<float>::min();
    bounds_[index_of(atom)] =
        std::bit_cast<std::uint32_t>(fits ? static_cast<float>(bound * rounding_margin) : 0.0F);
  }

  const Lineage& lineage_;
  IdMap bounds_;  ///< By atom: the bits of a float
  std::vector<Frame> path_;
  std::int64_t steps_left_ = step_limit;
};

}  // namespace

void bound_by_first_proofs(const Lineage& lineage, std::span<const Literal> answers,
                           std::span<Probability> probabilities) {
  FirstProofs proofs(lineage);
  std::vector<std::size_t> unbounded;
  const auto raise = [&](std::size_t answer, double lower) {
    Probability& known = probabilities[answer];
    known = Probability::between(std::clamp(lower, known.lower, known.upper), known.upper);
  };
  for (std::size_t answer = 0; answer < answers.size() && proofs.has_steps_left(); ++answer) {
    if (probabilities[answer].kind != Kind::bounds || probabilities[answer].lower > 0) continue;
    raise(answer, proofs.bound(answers[answer]) * rounding_margin);
    unbounded.push_back(answer);
  }
  for (const std::size_t answer : unbounded) {
    const Literal literal = answers[answer];
    if (!literal.is_coin() && !literal.is_negated()) raise(answer, proofs.best_bound(literal.atom()));
  }
}

}  // namespace maybelog::count
