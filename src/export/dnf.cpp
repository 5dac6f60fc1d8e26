// Unfolds a formula from the coins upwards. A cycle is unfolded again and again until nothing changes, which
// absorption ensures: going round it only adds disjuncts that contain earlier ones.
#include <algorithm>
#include <iterator>
#include <optional>

#include <fmt/core.h>

#include "export/disjuncts.hpp"
#include "export/plain_lineage.hpp"

namespace maybelog::exports {
namespace {

class Unfolder {
 public:
  Unfolder(const Lineage& lineage, Budget& budget)
      : lineage_(lineage),
        pacer_(budget),
        uses_(lineage.atom_count()),
        unfolded_(uses_.size()),
        negations_(uses_.size()) {
    for (const Literal literal : lineage.literals) {
      if (!literal.is_coin()) uses_[index_of(literal.atom())] += literal.is_negated() ? 2 : 1;
    }
  }

  Disjuncts run() {
    const Graph needs = atom_graph(lineage_);
    const Components cycles = strong_components(needs);
    for (std::uint32_t cycle = 0; cycle < cycles.size(); ++cycle) {
      const std::span<const std::uint32_t> atoms = cycles.members.targets(cycle);
      // An atom gains nothing from itself alone.
      while (unfold_once(atoms) && atoms.size() > 1) {
      }
    }
    return std::move(unfolded_[index_of(PlainLineage::root)]);
  }

 private:
  /// Such an atom is unfolded as a part of its one user, so that a long chain is not copied at each link.
  bool is_inlined(Literal literal) const {
    return is_conjunction(lineage_, literal) && uses_[index_of(literal.atom())] == 1;
  }

  /// Returns whether anything changed.
  bool unfold_once(std::span<const std::uint32_t> atoms) {
    bool has_changed = false;
    for (const std::uint32_t atom : atoms) {
      if (is_inlined(Literal(AtomId{atom}))) continue;
      Disjuncts all;
      std::size_t literals = 0;
      for (const Derivation derivation : lineage_.derivations(AtomId{atom})) {
        Disjuncts own = unfold(derivation);
        check_size(all.size() + own.size(), literals += count_literals(own));
        std::ranges::move(own, std::back_inserter(all));
      }
      absorb(all, pacer_);
      has_changed = has_changed || all != unfolded_[atom];
      unfolded_[atom] = std::move(all);
    }
    return has_changed;
  }

  Disjuncts unfold(Derivation derivation) {
    Disjuncts product(1);
    std::vector<Literal> atoms;
    for (std::vector<Literal> pending(derivation.begin(), derivation.end()); !pending.empty();) {
      const Literal literal = pending.back();
      pending.pop_back();
      if (is_inlined(literal)) {
        std::ranges::copy(lineage_.literals_of(literal.atom()), std::back_inserter(pending));
      } else if (literal != Literal::always()) {
        (literal.is_coin() ? product[0] : atoms).push_back(literal);
      }
    }
    if (!normalise(product[0])) return {};
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (i > 0) absorb(product, pacer_);
      product = conjunction(product, disjuncts_of(atoms[i]), pacer_);
    }
    return product;
  }

  const Disjuncts& disjuncts_of(Literal literal) {
    const std::uint32_t atom = index_of(literal.atom());
    if (!literal.is_negated()) return unfolded_[atom];
    if (!negations_[atom]) negations_[atom] = negation(unfolded_[atom], pacer_);
    return *negations_[atom];
  }

  const Lineage& lineage_;
  Pacer pacer_;
  std::vector<std::uint32_t>
      uses_;  // By atom. A negation counts twice, which keeps its atom from being inlined.
  std::vector<Disjuncts> unfolded_;
  std::vector<std::optional<Disjuncts>> negations_;
};

}  // namespace

// The SDD package reads a DNF only under the header of a CNF, and needs a literal in each line.
void write_dnf(std::string& out, const PlainLineage& formula, const std::string& comments, Budget& budget) {
  Disjuncts disjuncts = Unfolder(formula.lineage, budget).run();
  const Literal first(CoinId{0});
  if (disjuncts.empty()) {
    disjuncts = {{first, !first}};
  } else if (disjuncts[0].empty()) {
    disjuncts = {{first}, {!first}};
  }
  out += "c weights";
  for (const double probability : formula.lineage.probabilities)
    out += fmt::format(" {} {}", probability, 1 - probability);
  out += fmt::format("\n{}c This is a DNF: each line is a conjunction.\np cnf {} {}\n", comments,
                     formula.names.size(), disjuncts.size());
  for (const Disjunct& disjunct : disjuncts) {
    for (const Literal literal : disjunct) out.append(std::to_string(variable_of(literal))).push_back(' ');
    out += "0\n";
  }
}

}  // namespace maybelog::exports
