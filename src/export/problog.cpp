// The ground program that a question reaches. A coin that one instance alone tosses is written on that
// instance, as the user would; any other becomes a fact of its own. A certain atom keeps one derivation, and
// an instance that needs its own head is left out.
#include <algorithm>
#include <map>
#include <unordered_map>

#include <fmt/core.h>

#include "export/exports.hpp"
#include "export/problog_names.hpp"
#include "lineage/structure.hpp"

namespace maybelog::exports {
namespace {

class Writer {
 public:
  Writer(const explain::GroundRules& rules, const explain::Wording& wording, Budget& budget)
      : rules_(rules), lineage_(rules.lineage()), wording_(wording), names_(wording), pacer_(budget) {}

  std::string run(const Question& question) {
    std::string requests;
    for (const Subject& answer : question.answers)
      requests += request(answer, answer.is_negated ? "query(\\+" : "query(", ").");
    for (const Subject& observed : question.evidence)
      requests += request(observed, "evidence(", observed.is_negated ? ", false)." : ", true).");
    for (std::size_t next = 0; next < atoms_.size(); ++next) gather(atoms_[next]);
    std::string clauses;
    for (const GroundRule& rule : ground_rules_) write_rule(clauses, rule);
    std::string text = coins();
    for (const std::string* part : {&clauses, &requests})
      text += (text.empty() || part->empty() ? "" : "\n") + *part;
    return text;
  }

 private:
  struct Node {
    std::string name;
    std::size_t uses = 0;
  };
  struct GroundRule {
    Literal head;
    std::vector<Literal> body;
    bool ends_in_own_coin;  // That of its rule, or the row that it copies
  };

  Role role_of(Literal literal) const {
    const auto fact = is_constant(literal) ? std::nullopt : wording_.numbering().fact(literal);
    return fact ? rules_.model().rules[fact->predicate].role : Role::given;
  }

  /// Looks through the atoms that a rewrite made to stand for one other.
  Literal through_copies(Literal literal) const {
    while (role_of(literal) == Role::auxiliary) {
      const std::span<const Literal> literals = lineage_.literals_of(literal.atom());
      const auto is_same = [&](Literal other) { return other == literals[0]; };
      if (literals.empty() || is_constant(literals[0]) || role_of(literals[0]) == Role::absence) break;
      if (!std::ranges::all_of(literals, is_same)) break;
      literal = negated_if(literal.is_negated(), literals[0].positive());
    }
    return literal;
  }

  void use(Literal literal) {
    if (nodes_[node_of(literal)].uses++ > 0) return;
    if (literal.is_coin()) return coins_.push_back(literal.coin());
    atoms_.push_back(literal.atom());
  }

  const std::string& name_of(Literal literal) {
    std::string& name = nodes_[node_of(literal)].name;
    if (!name.empty()) return name;
    const auto fact = wording_.numbering().fact(literal);
    return name = fact && role_of(literal) != Role::auxiliary ? names_.claim(*fact) : names_.make();
  }

  /// Requests name their atoms before anything else can. Two that ask about one atom share it, unless
  /// their lineages differ: a query's lacks what the evidence rules out.
  std::string request(const Subject& subject, std::string_view opening, std::string_view closing) {
    const Literal literal = through_copies(subject.literal);
    std::string& name = requested_[{subject.atom, literal.positive()}];
    if (name.empty()) {
      use(literal);
      name = nodes_[node_of(literal)].name = names_.claim(*wording_.numbering().fact(subject.literal));
    }
    return fmt::format("{}{}{}{}\n", opening, name, closing,
                       name == subject.atom ? "" : " % " + subject.atom);
  }

  void gather(AtomId atom) {
    const Literal head(atom);
    const std::size_t before = ground_rules_.size();
    for (const explain::Instance& instance : rules_.is_certain(head)
                                                 ? std::vector{rules_.certain_instance(atom)}
                                                 : rules_.distinct_instances(atom)) {
      add_rule(head, instance);
    }
    if (ground_rules_.size() == before) ground_rules_.push_back({head, {Literal::never()}, false});
  }

  void add_rule(Literal head, const explain::Instance& instance) {
    pacer_.step(instance.literals.size());
    const Rule& rule = rules_.model().rules.rules[instance.rule];
    const bool copies_row =
        rule.clause == nullptr && instance.literals.size() == 1 && instance.literals[0].is_coin();
    GroundRule ground{head, {}, rule.toss || copies_row};
    explain::list_premises(rules_.model(), instance, premises_);
    for (const explain::Premise& premise : premises_) {
      Literal literal = premise.literal;
      if (role_of(literal) == Role::absence) {
        if (lineage_.literals_of(literal.atom()).empty()) return;
        if (rules_.is_certain(literal)) continue;
        literal = lineage_.literals_of(literal.atom())[0];
      }
      ground.body.push_back(through_copies(literal));
    }
    if (std::ranges::count(ground.body, head) > 0) return;
    for (const Literal literal : ground.body) use(literal);
    ground_rules_.push_back(std::move(ground));
  }

  void write_rule(std::string& out, const GroundRule& rule) {
    pacer_.step(rule.body.size());
    const std::string& head = name_of(rule.head);
    std::span<const Literal> body = rule.body;
    if (rule.ends_in_own_coin && nodes_[node_of(body.back())].uses == 1) {
      const CoinId coin = body.back().coin();
      Node& node = nodes_[node_of(body.back())];
      if (body.size() == 1) {
        node.name = head;
        return;
      }
      if (lineage_.choice(coin) == ChoiceId::none) {
        out += fmt::format("{}::", lineage_.probability(coin));
        node.uses = 0;
        body = body.first(body.size() - 1);
      }
    }
    out += head;
    for (const Literal& literal : body) {
      out += &literal == body.data() ? " :- " : ", ";
      out += is_constant(literal) ? "fail" : (literal.is_negated() ? "\\+" : "") + name_of(literal);
    }
    out += ".\n";
  }

  /// The facts and the choices. Requires the rules to be written.
  std::string coins() {
    std::string facts;
    std::map<ChoiceId, std::string> choices;
    std::ranges::sort(coins_);
    for (const CoinId coin : coins_) {
      pacer_.step();
      if (nodes_[node_of(Literal(coin))].uses == 0) continue;
      const double probability = lineage_.probability(coin);
      if (const ChoiceId choice = lineage_.choice(coin); choice != ChoiceId::none) {
        std::string& heads = choices[choice];
        heads += fmt::format("{}{}::{}", heads.empty() ? "" : "; ", probability, name_of(Literal(coin)));
      } else {
        facts += (probability == 1 ? "" : fmt::format("{}::", probability)) + name_of(Literal(coin)) + ".\n";
      }
    }
    for (const auto& [choice, heads] : choices) facts += heads + ".\n";
    return facts;
  }

  const explain::GroundRules& rules_;
  const Lineage& lineage_;
  const explain::Wording& wording_;
  ProblogNames names_;
  Pacer pacer_;
  std::unordered_map<std::uint32_t, Node> nodes_;
  std::map<std::pair<std::string, Literal>, std::string> requested_;  // From the user's atom to its name
  std::vector<AtomId> atoms_;
  std::vector<CoinId> coins_;
  std::vector<GroundRule> ground_rules_;
  std::vector<explain::Premise> premises_;
};

}  // namespace

std::string to_problog(const explain::GroundRules& rules, const Question& question,
                       const explain::Wording& wording, Budget& budget) {
  return Writer(rules, wording, budget).run(question);
}

}  // namespace maybelog::exports
