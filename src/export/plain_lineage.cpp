// An alternative of a choice holds if the coins of the earlier ones fail and its own coin holds. That coin
// has the alternative's share of the probability that the earlier ones leave.
#include "export/plain_lineage.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <variant>

#include <fmt/core.h>

#include "base/id_map.hpp"
#include "export/exports.hpp"
#include "lineage/structure.hpp"

namespace maybelog::exports {
namespace {

class Translator {
 public:
  Translator(const Lineage& source, const explain::Wording& wording, Budget& budget)
      : source_(source), wording_(wording), pacer_(budget) {}

  /// Its root says that all of `literals` hold.
  PlainLineage run(std::span<const Literal> literals) {
    add_derivation(literals);
    plain_.lineage.end_atom();
    for (std::size_t next = 0; next < atoms_.size(); ++next) {
      if (const Pair* pair = std::get_if<Pair>(&atoms_[next])) {
        plain_.lineage.add_derivation(*pair);
      } else {
        for (const Derivation derivation : source_.derivations(std::get<AtomId>(atoms_[next])))
          add_derivation(derivation);
      }
      plain_.lineage.end_atom();
    }
    // Solvers refuse a formula with no variable.
    if (plain_.names.empty()) add_coin(1, "true");
    return std::move(plain_);
  }

 private:
  using Pair = std::array<Literal, 2>;
  struct Remainder {
    Literal none_yet = Literal::always();
    double probability = 1;
  };

  void add_derivation(std::span<const Literal> derivation) {
    pacer_.step(derivation.size());
    std::vector<Literal> literals;
    for (const Literal literal : derivation) {
      if (is_constant(literal)) {
        literals.push_back(literal);
        continue;
      }
      std::uint32_t& node = nodes_[node_of(literal)];
      if (node == IdMap::none)
        node = node_of(literal.is_coin() ? translate(literal.coin()) : add_atom(literal.atom()));
      literals.push_back(negated_if(literal.is_negated(), literal_at(node)));
    }
    plain_.lineage.add_derivation(literals);
  }

  Literal add_atom(std::variant<AtomId, Pair> definition) {
    atoms_.push_back(definition);
    return Literal(id_at<AtomId>(index_of(PlainLineage::root) + atoms_.size()));
  }

  Literal add_coin(double probability, std::string name) {
    plain_.names.push_back(std::move(name));
    return Literal(plain_.lineage.add_coin(probability));
  }

  Literal translate(CoinId coin) {
    const Influence described = wording_.coin(coin);
    const std::string name =
        fmt::format("{} at {}", described.fact, explain::place_text(described.file, described.line));
    if (source_.choice(coin) == ChoiceId::none) return add_coin(described.probability, name);
    Remainder& left = remainders_[source_.choice(coin)];
    const Literal none_yet = left.none_yet;
    const double share =
        described.probability >= left.probability ? 1 : described.probability / left.probability;
    const Literal own =
        add_coin(share, none_yet == Literal::always() ? name : name + ", if no earlier alternative holds");
    left = {add_atom(Pair{none_yet, !own}), left.probability - described.probability};
    return add_atom(Pair{none_yet, own});
  }

  const Lineage& source_;
  const explain::Wording& wording_;
  Pacer pacer_;
  PlainLineage plain_;
  IdMap nodes_;                                    // From the source's to the formula's
  std::vector<std::variant<AtomId, Pair>> atoms_;  // After the root: an atom of the source, or a conjunction
  std::unordered_map<ChoiceId, Remainder> remainders_;
};

}  // namespace

std::string to_dimacs(NormalForm form, const Lineage& lineage, const Question& question,
                      const explain::Wording& wording, Budget& budget) {
  std::string out;
  std::vector<Literal> literals;
  for (const Subject& observed : question.evidence) literals.push_back(observed.literal);
  const auto add_formula = [&](std::string comments) {
    budget.check();
    const PlainLineage formula = Translator(lineage, wording, budget).run(literals);
    for (std::size_t coin = 0; coin < formula.names.size(); ++coin)
      comments += fmt::format("c variable {} {}\n", coin + 1, formula.names[coin]);
    (form == NormalForm::dnf ? write_dnf : write_cnf)(out, formula, comments, budget);
  };
  for (const Subject& answer : question.answers) {
    literals.push_back(answer.literal);
    add_formula(fmt::format("c answer {}{}\n", answer.is_negated ? "\\+" : "", answer.atom));
    literals.pop_back();
  }
  if (!literals.empty()) add_formula("c evidence\n");
  return out;
}

}  // namespace maybelog::exports
