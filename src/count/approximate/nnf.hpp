// Lineage in negation normal form, which bounds and sampling work on.
//
// An input is one outcome of a variable: a coin's heads, its tails, or an alternative of a choice. A gate
// holds if any of its terms does, and a term if all its factors do. So gates are monotone in the inputs,
// which every bound in this folder rests on. The exception is the negation of an atom on a cycle: it cannot
// be pushed down, and is a gate of its own kind, outside every cycle.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/components.hpp"
#include "count/method.hpp"

namespace maybelog::count::approximate {

struct Nnf {
  /// Inputs come first, variable by variable, and then gates, block by block.
  using Node = std::uint32_t;
  using Term = std::uint32_t;

  /// Its inputs exclude each other. The least likely comes first.
  struct Variable {
    Node first;
    Node end;
    double rest;  ///< The probability that none holds
  };
  /// A gate uses only earlier nodes, and in a cyclic block any gate of that block.
  struct Block {
    bool contains(Node node) const { return first <= node && node < end; }

    Node first;
    Node end;
    bool is_cyclic;
  };

  /// Has a root for each conjunction of the piece's literals.
  Nnf(const Piece& piece, std::span<const std::vector<Literal>> conjunctions, Work& work);

  Node input_count() const { return static_cast<Node>(probabilities.size()); }
  Node node_count() const { return static_cast<Node>(first_terms.size() - 1); }
  std::size_t term_count() const { return heads.size(); }
  Term first_term(Node gate) const { return first_terms[gate]; }
  Term end_term(Node gate) const { return first_terms[gate + 1]; }
  /// Those with the fewest users come first. None stands twice.
  std::span<const Node> factors(Term term) const { return term_factors.targets(term); }
  /// What a negation gate negates: the one factor of its one term.
  Node negated(Node gate) const { return factors(first_term(gate)).front(); }

  std::vector<Variable> variables;
  std::vector<Block> blocks;
  std::vector<Node> roots;
  std::vector<double> probabilities;      ///< By input
  std::vector<Term> first_terms;          ///< By node, with one more for the end
  std::vector<std::uint8_t> is_negation;  ///< By node
  std::vector<Node> heads;                ///< By term
  Graph term_factors;
  Graph users;           ///< From each node to the terms that it is a factor of
  std::size_t size = 0;  ///< Nodes and factors
};

}  // namespace maybelog::count::approximate
