// From a program to the ground rules that its queries and its evidence reach.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "oracle/term.hpp"

namespace maybelog::oracle {

/// Atoms, choices and clauses are named by their positions.
struct Ground {
  /// One grounding of a probabilistic clause. A coin is a choice with one head.
  struct Choice {
    std::size_t clause;
    std::vector<double> probabilities;  ///< Of each head, and last of none of them
  };
  struct Outcome {
    std::size_t choice;
    std::size_t head;
  };
  struct Rule {
    std::size_t head = 0;
    std::vector<std::size_t> positive;
    std::vector<std::size_t> negative;
    std::optional<Outcome> outcome;
    bool is_fact = false;  ///< Its clause has no body
  };
  /// An answer to a query, or an observation.
  struct Root {
    std::string text;
    std::size_t atom;
    bool negated;
    bool was_ground;  ///< As opposed to an instance of an atom with variables
  };

  std::vector<Term> atoms;
  std::vector<Choice> choices;
  std::vector<Rule> rules;
  std::vector<Root> queries;
  std::vector<Root> evidence;
  /// Some call reaches itself through a negation, if only by way of rules that go on to fail.
  bool has_negative_loop = false;
};

Ground ground(const Clauses& clauses);

}  // namespace maybelog::oracle
