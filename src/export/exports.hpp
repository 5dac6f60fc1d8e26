// Lineage and models as text for other tools. Each function throws `Stopped` at a limit.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/budget.hpp"
#include "explain/ground_rules.hpp"
#include "explain/wording.hpp"

namespace maybelog::exports {

/// An answer or an observation.
struct Subject {
  std::string atom;  ///< Without its negation
  bool is_negated;
  Literal literal;  ///< With it
};

struct Question {
  std::vector<Subject> answers;
  std::vector<Subject> evidence;
};

/// The ground rules that the question reaches, with its queries and its evidence.
std::string to_problog(const explain::GroundRules& rules, const Question& question,
                       const explain::Wording& wording, Budget& budget);

enum class NormalForm { dnf, cnf };

/// A formula for each answer together with the evidence, and then one for the evidence alone, if there is
/// any. Throws `Error` if one would be too large.
std::string to_dimacs(NormalForm form, const Lineage& lineage, const Question& question,
                      const explain::Wording& wording, Budget& budget);

/// The rules that the reasoner runs, for people to read.
std::string to_text(const RuleSet& rules, Symbols& symbols);

std::string to_dot(const TriggerGraph& graph);

}  // namespace maybelog::exports
