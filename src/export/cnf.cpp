// A formula as clauses whose weighted model count is its probability. Each gate of the shared graph gets a
// variable, so nothing is unfolded.
//
// Tseitin's encoding of `z = t1 or ... or tn` needs a variable for each conjunction. The relaxed encoding
// needs one more in all, `r`, which weighs 1 if true and -1 if false. Its clauses say that each `t` implies
// both `z` and `r`, and that `z or r`. Where no `t` holds, the two models with `z` true then cancel out.
//
// Clauses would let a cycle support itself, so cycles are unrolled: each round has its own copy of their
// atoms.
#include <algorithm>
#include <limits>
#include <unordered_set>

#include <fmt/core.h>

#include "export/plain_lineage.hpp"
#include "lineage/structure.hpp"
#include "maybelog/error.hpp"

namespace maybelog::exports {
namespace {

/// Some 400 MB of text. Only a large cycle, unrolled, comes near it.
constexpr std::size_t max_literals = 50'000'000;

/// The constant among DIMACS literals. Its negation is false.
constexpr int truth = std::numeric_limits<int>::max();

using Literals = std::vector<int>;

class Encoder {
 public:
  Encoder(const Lineage& lineage, Budget& budget)
      : lineage_(lineage),
        pacer_(budget),
        variable_count_(lineage.coin_count()),
        values_(lineage.atom_count(), -truth) {}

  void encode() {
    const Components cycles = strong_components(atom_graph(lineage_));
    std::vector<std::vector<AtomId>> members(cycles.size());
    for (const AtomId atom : inputs_first(lineage_))
      members[cycles.of_vertex[index_of(atom)]].push_back(atom);
    for (const std::vector<AtomId>& atoms : members) {
      for (std::size_t rounds = count_rounds(atoms); rounds > 0; --rounds) {
        for (const AtomId atom : atoms) values_[index_of(atom)] = define(atom, atoms.size() == 1);
      }
    }
    const int root = values_[index_of(PlainLineage::root)];
    if (root == -truth) {
      add_clause({1});
      add_clause({-1});
    } else {
      add_clause(root == truth ? Literals{1, -1} : Literals{root});
    }
  }

  void write(std::string& out, const std::string& comments) const {
    out += fmt::format("c t wmc\n{}p cnf {} {}\n", comments, variable_count_, clause_count_);
    const auto weigh = [&](int variable, double yes, double no) {
      out += fmt::format("c p weight {0} {1} 0\nc p weight -{0} {2} 0\n", variable, yes, no);
    };
    int coin = 0;
    for (const double probability : lineage_.probabilities) weigh(++coin, probability, 1 - probability);
    for (const int variable : cancelling_) weigh(variable, 1, -1);
    out += clauses_;
  }

 private:
  /// A round carries what holds across one more of the edges that go against the order of `atoms`, and no
  /// shortest derivation meets the target of such an edge twice along a path.
  std::size_t count_rounds(const std::vector<AtomId>& atoms) const {
    if (atoms.size() == 1) return 1;
    std::unordered_set<AtomId> later(atoms.begin(), atoms.end());
    std::size_t rounds = 1;
    for (const AtomId atom : atoms) {
      later.erase(atom);
      for (const Literal literal : lineage_.literals_of(atom))
        rounds += literal.is_coin() ? 0 : later.erase(literal.atom());
    }
    return rounds;
  }

  /// The DIMACS literal that is equivalent to the atom, given the present values of those that it uses.
  int define(AtomId atom, bool may_relax) {
    std::vector<Literals> terms;
    for (const Derivation derivation : lineage_.derivations(atom)) {
      pacer_.step(derivation.size());
      Literals term;
      for (const Literal literal : derivation) {
        if (value_of(literal) != truth) term.push_back(value_of(literal));
      }
      if (term.empty()) return truth;
      if (std::ranges::count(term, -truth) == 0) terms.push_back(std::move(term));
    }
    if (terms.empty()) return -truth;
    // Relaxing saves variables from two conjunctions on. In a cycle it would only weaken propagation.
    const auto is_long = [](const Literals& term) { return term.size() > 1; };
    if (may_relax && std::ranges::count_if(terms, is_long) > 1) return relaxed_disjunction(terms);
    Literals all_fail;
    for (const Literals& term : terms) all_fail.push_back(-conjunction(term));
    return -conjunction(all_fail);
  }

  int value_of(Literal literal) const {
    if (literal.is_coin()) return variable_of(literal);
    return values_[index_of(literal.atom())] * (literal.is_negated() ? -1 : 1);
  }

  int conjunction(const Literals& term) {
    if (term.size() == 1) return term[0];
    const int gate = ++variable_count_;
    for (const int literal : term) add_clause({-gate, literal});
    add_implication(term, gate);
    return gate;
  }

  int relaxed_disjunction(const std::vector<Literals>& terms) {
    const int gate = ++variable_count_;
    const int cancelling = cancelling_.emplace_back(++variable_count_);
    for (const Literals& term : terms) {
      add_implication(term, gate);
      add_implication(term, cancelling);
    }
    add_clause({gate, cancelling});
    return gate;
  }

  void add_implication(Literals term, int implied) {
    for (int& literal : term) literal = -literal;
    term.push_back(implied);
    add_clause(term);
  }

  void add_clause(const Literals& clause) {
    literal_count_ += clause.size();
    if (literal_count_ > max_literals) {
      throw Error(
          fmt::format("the CNF passes the limit of {} literals\n"
                      "  hint: export it as problog, which keeps its cycles, or limit it with --depth",
                      max_literals));
    }
    for (const int literal : clause) clauses_.append(std::to_string(literal)).push_back(' ');
    clauses_ += "0\n";
    ++clause_count_;
  }

  const Lineage& lineage_;
  Pacer pacer_;
  int variable_count_;
  Literals values_;  // By atom
  Literals cancelling_;
  std::string clauses_;
  std::size_t clause_count_ = 0;
  std::size_t literal_count_ = 0;
};

}  // namespace

void write_cnf(std::string& out, const PlainLineage& formula, const std::string& comments, Budget& budget) {
  Encoder encoder(formula.lineage, budget);
  encoder.encode();
  encoder.write(out, comments);
}

}  // namespace maybelog::exports
