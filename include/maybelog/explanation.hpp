// Why answers hold, as plain data. All of it speaks of the user's own facts and rules, and stays valid when
// the program changes or ends.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

#include "maybelog/answers.hpp"
#include "maybelog/error.hpp"

namespace maybelog {

/// A vertex of a derivation tree. Steps stand in a list, and a subtree that is used twice is listed once.
struct Step {
  enum class Kind : std::uint8_t {
    fact,      ///< It is given
    rule,      ///< It follows from all its premises
    negation,  ///< A negated goal, which holds where the goal has no proof
    any,       ///< It follows from any one premise. Only the trees of a trigger graph have these.
  };

  Kind kind = Kind::fact;
  std::string atom;
  double probability = 1;  ///< Of the coin of the fact or the rule, if it has one
  std::string rule;
  std::string file;                   ///< Where the fact, the rule or the negated goal is written
  std::size_t line = 0;               ///< 0 if the file has no lines
  std::vector<std::size_t> premises;  ///< Positions in the list, in the order of the rule's body
  std::size_t other_derivations = 0;  ///< In a proof: at least so many more instances and rows give it
};

/// It rests on coins and negated goals, and no other proof rests on only some of those.
struct Proof {
  double probability = 0;   ///< That all it rests on holds, given the evidence
  std::vector<Step> steps;  ///< The first is the root
};

/// How much an answer depends on one coin.
struct Influence {
  std::string fact;  ///< Or the instance of a probabilistic rule
  double probability = 0;
  double derivative = 0;  ///< Of the answer's probability, by that of the coin
  std::string file;
  std::size_t line = 0;
};

/// Why a rule whose head matches an answer does not prove it.
struct Failure {
  std::string rule;
  std::string file;
  std::size_t line = 0;
  std::vector<std::string> held;  ///< The goals that can hold, with the answer's values filled in
  /// The first goal that then cannot. Empty if each can, but no possible world has the rule prove the answer.
  std::string goal;
  std::vector<std::string> attempts;  ///< The first few instances of `goal` that the goals before it lead to
};

struct ExplainedAnswer {
  Answer answer;
  std::vector<Proof> proofs;  ///< The most probable first
  double covered = 0;         ///< The probability that at least one of `proofs` holds, given the evidence
  /// The greatest in size first. There are none unless the answer is exact.
  std::vector<Influence> influences;
  std::vector<Failure> failures;  ///< If there is no proof
};

/// How much to say about each answer.
struct Detail {
  std::size_t top = 3;  ///< Proofs
  std::size_t influences = 10;
};

struct Explanation {
  enum class Format { text, jsonl, dot, html };

  /// Throws `Error` if the stream fails.
  void write(std::ostream& stream, Format format) const;

  std::vector<ExplainedAnswer> answers;  ///< In the order of `Answers`
  /// After a stop anything may be missing, and proofs are only the best that were found.
  Stop stopped = Stop::none;
  Statistics statistics;
};

/// The nodes that reasoning went through. A node applies one rule to the facts of its parents.
struct TriggerGraph {
  struct Node {
    std::string rule;
    std::string file;
    std::size_t line = 0;
    std::size_t depth = 0;             ///< 1 if the rule reads given facts alone
    std::vector<std::size_t> parents;  ///< Positions in `nodes`, all before this one
    std::vector<std::string> facts;    ///< What it derives, each once
    std::vector<std::size_t> trees;    ///< The positions in `steps` of its derivation trees' roots
  };

  std::vector<Node> nodes;
  /// Under `Collapse::fact` all derivations of a fact join in one step, so the steps can form cycles.
  std::vector<Step> steps;
};

enum class Export {
  problog,  ///< The relevant ground program
  dnf,      ///< Each answer's unfolded lineage, in weighted DIMACS
  cnf,      ///< Each answer's lineage, in the weighted DIMACS of the model counting competition
  graph,    ///< The trigger graph, in Graphviz's dot
  rules,    ///< The rules after rewriting, for people to read
};

}  // namespace maybelog
