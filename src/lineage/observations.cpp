#include "lineage/observations.hpp"

#include "lineage/structure.hpp"

namespace maybelog {

Observations::Observations(const Lineage& lineage, std::span<const Literal> evidence)
    : is_implied_(2 * node_limit(lineage)) {
  // A conjunction on a cycle of conjunctions never holds, although its literals imply each other.
  const bool is_acyclic = evidence.empty() || !has_cycle(lineage);
  std::vector<Literal> queue(evidence.begin(), evidence.end());
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Literal literal = queue[next].marked_last(false);
    if (literal == Literal::always() || implies(literal)) continue;
    is_implied_[literal.code()] = true;
    if (!is_acyclic || !is_conjunction(lineage, literal)) basis_.push_back(literal);
    if (literal.is_coin()) continue;
    if (is_conjunction(lineage, literal)) {
      const Derivation body = lineage.literals_of(literal.atom());
      queue.insert(queue.end(), body.begin(), body.end());
    } else if (literal.is_negated()) {
      for (const Derivation body : lineage.derivations(literal.atom())) {
        if (body.size() == 1) queue.push_back(!body[0]);
      }
    }
  }
}

// Atoms fail together just if none of their derivations holds when all of them are taken to fail. That is so
// on cycles too. But an atom that holds must still be derived without itself, so its own cycle goes on
// reading it.
void push_down_evidence(Piece& piece, std::size_t observation_count, Budget& budget) {
  const Lineage& lineage = piece.lineage;
  const Observations observed(lineage, std::span(piece.roots).last(observation_count));
  piece.roots.resize(piece.roots.size() - observation_count);
  const Components cycles = strong_components(atom_graph(lineage));
  std::vector<bool> is_taken(piece.choices.size());
  for (const Literal literal : observed.basis()) {
    if (literal.is_coin() && !literal.is_negated() && lineage.choice(literal.coin()) != ChoiceId::none)
      is_taken[index_of(lineage.choice(literal.coin()))] = true;
  }

  const auto read = [&](Literal literal, AtomId reader) {
    const Literal positive = literal.positive();
    const ChoiceId choice = literal.is_coin() ? lineage.choice(literal.coin()) : ChoiceId::none;
    if (!observed.implies(positive)) {
      const bool fails =
          observed.implies(!positive) || (choice != ChoiceId::none && is_taken[index_of(choice)]);
      return fails ? negated_if(literal.is_negated(), Literal::never()) : literal;
    }
    const bool is_on_cycle = !literal.is_coin() &&
                             cycles.of_vertex[index_of(literal.atom())] == cycles.of_vertex[index_of(reader)];
    return is_on_cycle ? literal : negated_if(literal.is_negated(), Literal::always());
  };
  Lineage result;
  Pacer pacer(budget);
  std::vector<Literal> body;
  const auto copy = [&](Derivation derivation, AtomId head) {
    pacer.step(derivation.size());
    body.clear();
    for (const Literal literal : derivation) body.push_back(read(literal, head));
    result.add_derivation(body);
  };

  for (std::uint32_t atom = 1; atom < lineage.atom_count(); ++atom) {
    for (const Derivation derivation : lineage.derivations(AtomId{atom})) copy(derivation, AtomId{atom});
    result.end_atom();
  }
  for (Literal& root : piece.roots) root = read(root, AtomId{0});
  for (const Literal literal : observed.basis()) {
    if (observed.implies(!literal)) piece.roots.push_back(Literal::never());
    if (literal.is_coin() || !literal.is_negated()) {
      piece.roots.push_back(literal);
      continue;
    }
    for (const Derivation derivation : lineage.derivations(literal.atom())) {
      copy(derivation, literal.atom());
      piece.roots.push_back(!Literal(result.end_atom()));
    }
  }
  piece.lineage.starts = std::move(result.starts);
  piece.lineage.literals = std::move(result.literals);
}

}  // namespace maybelog
