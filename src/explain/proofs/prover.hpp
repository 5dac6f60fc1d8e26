// The best proofs of answers, as trees in the user's words.
#pragma once

#include <span>
#include <unordered_map>

#include "base/context.hpp"
#include "explain/proofs/proof_space.hpp"
#include "explain/wording.hpp"

namespace maybelog::explain {

class Prover {
 public:
  Prover(const GroundRules& rules, Wording& wording, std::span<const Literal> evidence, Context& context)
      : rules_(rules), wording_(wording), evidence_(evidence), context_(context) {}

  /// Fills in `proofs` and `covered`. If it throws `Stopped`, they are the best that it has met and a lower
  /// bound. It may also throw `count::ImpossibleEvidence`.
  void prove(Literal answer, std::size_t top, ExplainedAnswer& explained);

 private:
  std::vector<Step> negated_answer(Literal literal, const Answer& answer);
  std::vector<Step> list_steps(Literal answer, const ProofSpace& space, std::span<const std::uint32_t> tops);
  std::size_t count_derivations(AtomId atom);

  const GroundRules& rules_;
  Wording& wording_;
  std::span<const Literal> evidence_;
  Context& context_;
  std::unordered_map<AtomId, std::size_t> derivation_counts_;
};

}  // namespace maybelog::explain
