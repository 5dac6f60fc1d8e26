// A lineage read as causes: when a body holds, at most one of some effects follows, by chance.
//
// A coin that only one derivation uses is part of that chance, and needs no variable. Nor does a choice whose
// alternatives each stand once, all beside the same body: that is one row of a table of probabilities. Any
// other coin or choice is the effect of a cause with no body.
#pragma once

#include <span>
#include <vector>

#include "count/elimination/network/network.hpp"
#include "lineage/observations.hpp"

namespace maybelog::count::elimination {

struct Effect {
  Literal literal;  ///< An atom or a coin, not negated
  Number weight;
  Literal outcome = Literal::always();  ///< If outcomes are named: the coin that brings it about
};

struct Cause {
  std::span<const Literal> body;
  std::span<const Effect> effects;  ///< Of distinct literals
  Number none;                      ///< The probability that no effect follows
};

/// Of all that the roots and the observations reach. An atom that is only a negation has no cause: its
/// readers read through it.
class Causes {
 public:
  Causes(const Piece& piece, const Observations& observed, Outcomes outcomes, Work& work);
  Causes(const Causes&) = delete;
  Causes& operator=(const Causes&) = delete;

  std::span<const Cause> all() const { return causes_; }
  /// The literal that stands for this one in bodies.
  Literal resolved(Literal literal) const;

 private:
  /// The derivations in which a coin stands.
  struct Use {
    Derivation first;
    AtomId head{};
    bool is_shared = false;  ///< Another reads it too, or it is asked about or observed.
  };

  void find_uses(std::span<const AtomId> atoms);
  bool is_row(const Piece::Choice& choice) const;
  void add_choice(const Piece::Choice& choice);
  void add_derivation(AtomId head, Derivation derivation);
  void add_effect(Literal literal, Number weight, Literal coin) {
    effects_.push_back({literal, weight, names_outcomes_ ? coin : Literal::always()});
  }
  void end_cause(Number none);

  const Piece& piece_;
  bool names_outcomes_;
  std::vector<Literal> meanings_;  ///< By atom
  std::vector<Use> uses_;          ///< By coin
  std::vector<bool> is_row_;       ///< By choice

  // These two have room for all from the start, so causes may point into them.
  std::vector<Literal> bodies_;
  std::vector<Effect> effects_;
  std::size_t body_start_ = 0;
  std::size_t effects_start_ = 0;
  std::vector<Cause> causes_;
};

}  // namespace maybelog::count::elimination
