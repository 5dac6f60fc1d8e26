// The field's standard models: Bayesian networks, hidden chains and noisy ORs, with much evidence.
//
// An engine may recover many-valued variables from these. So the tables are often not quite tables: a row is
// missing, two rows overlap, or the values of a row add up to less than 1.
#include <algorithm>

#include <fmt/core.h>

#include "oracle/draft.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

/// The joint values of all variables. The oracle visits each, and more where a table is flawed.
constexpr std::size_t max_joint_values = 700;

/// The goals that say which value a variable has. That of the second value may be the negation of the first.
using Variable = std::vector<Term>;

class Network {
 public:
  explicit Network(Draft& draft)
      : draft_(draft),
        random_(draft.random),
        flaw_chance_(random_.pick({0, 0, 10, 30})),
        evidence_chance_(draft.features.depth ? 0 : random_.pick({0, 30, 50, 70})) {}

  void bayesian() {
    std::vector<Variable> variables;
    for (std::size_t joint = 1, size = draw_size(); (joint *= size) <= max_joint_values; size = draw_size()) {
      std::vector<Variable> parents = variables;
      random_.shuffle(parents);
      parents.resize(std::min<std::size_t>(parents.size(), random_.pick({0, 1, 1, 1, 2, 2, 2, 3})));
      while (count_rows(parents) > max_rows) parents.pop_back();
      add_table(variables.emplace_back(new_variable(size)), parents);
      if (variables.size() >= 3 && random_.percent(20)) break;
    }
    for (const Variable& variable : variables) observe_or_ask(variable);
  }

  /// One rule serves every step, so the time is an argument.
  void hidden_chain() {
    const std::size_t states = random_.between(2, 4);
    const std::size_t signals = states == 2 ? random_.between(2, 3) : 2;
    const std::size_t steps = states * signals == 4 ? 4 : 3;
    const std::string state = new_name();
    const std::string signal = new_name() + "seen";
    const auto at = [&](const std::string& name, const Term& time, std::size_t size) {
      Variable variable;
      while (variable.size() < size) variable.push_back({name, {time, value_named(variable.size())}});
      return variable;
    };
    add_table(at(state, integer(0), states), {});
    add_table(at(state, {"T"}, states), {at(state, {"S"}, states)},
              {{"between", {integer(1), integer(steps - 1), {"T"}}}, parse_term("S is T - 1")});
    add_table(at(signal, {"T"}, signals), {at(state, {"T"}, states)});
    for (std::size_t step = 0; step < steps; ++step) {
      if (evidence_chance_ > 0 && random_.percent(85)) observe(at(signal, integer(step), signals));
      if (random_.percent(60)) ask(at(state, integer(step), states));
    }
    declare(at(signal, integer(1), signals));
    declare(at(state, integer(steps - 1), states));
  }

  /// Each cause that is present may bring about each of its effects, which may be causes in turn.
  void noisy_or() {
    constexpr std::size_t coin_count = 11;
    std::vector<Term> atoms;
    std::size_t coins = random_.between(2, 3);
    while (atoms.size() < coins) add_row({atoms.emplace_back(new_atom())}, {});
    while (coins < coin_count) {
      std::vector<Term> causes = atoms;
      random_.shuffle(causes);
      causes.resize(std::min({causes.size(), random_.between(1, 4), coin_count - coins}));
      const Term effect = atoms.emplace_back(new_atom());
      for (const Term& cause : causes)
        add_row({effect}, {may_negate() && random_.percent(10) ? negation(cause) : cause});
      const bool leaks = random_.percent(40);
      if (leaks) add_row({effect}, {});
      coins += causes.size() + (leaks ? 1 : 0);
    }
    for (const Term& atom : atoms) observe_or_ask({atom, negation(atom)});
  }

 private:
  static constexpr std::size_t max_rows = 16;

  static Term negation(const Term& atom) { return {"\\+", {atom}}; }
  static Term value_named(std::size_t index) { return {std::string(1, static_cast<char>('a' + index))}; }
  static std::size_t count_rows(const std::vector<Variable>& parents) {
    std::size_t rows = 1;
    for (const Variable& parent : parents) rows *= parent.size();
    return rows;
  }

  bool may_negate() const { return draft_.features.negation && !draft_.features.depth; }
  std::size_t draw_size() { return random_.pick({2, 2, 2, 3, 3, 3, 4, 5, 7}); }
  std::string new_name() { return "v" + std::to_string(draft_.predicates.size()); }

  Term new_atom() {
    Term atom{new_name()};
    declare({atom});
    return atom;
  }

  Variable new_variable(std::size_t size) {
    if (size == 2 && may_negate() && random_.percent(50)) {
      const Term atom = new_atom();
      return {atom, negation(atom)};
    }
    Variable variable;
    while (variable.size() < size) variable.push_back({new_name(), {value_named(variable.size())}});
    declare(variable);
    return variable;
  }

  /// Lets random rules call it.
  void declare(const Variable& variable) {
    draft_.predicates.push_back({variable[0], variable, 1, false, false});
  }

  /// Hundredths that add up to 1, but for a flaw. Some are 0, and now and then all but one.
  std::vector<Term> draw_shares(std::size_t count) {
    const std::size_t total = random_.percent(flaw_chance_) ? random_.between(50, 99) : 100;
    const bool is_certain = random_.percent(12);
    std::vector<std::size_t> cuts{0, total};
    while (cuts.size() <= count)
      cuts.push_back(is_certain || random_.percent(8) ? random_.pick(cuts) : random_.below(total));
    std::ranges::sort(cuts);
    std::vector<Term> shares;
    for (std::size_t i = 0; i < count; ++i)
      shares.push_back({fmt::format("{:.2f}", (cuts[i + 1] - cuts[i]) / 100.0)});
    return shares;
  }

  void add_row(Variable heads, std::vector<Term> body) {
    std::erase_if(heads, [](const Term& goal) { return goal.is_negation(); });
    const std::vector<Term> shares =
        heads.size() == 1 ? std::vector{draft_.probability()} : draw_shares(heads.size());
    Clause row{{}, std::move(body)};
    for (std::size_t i = 0; i < heads.size(); ++i) {
      // People leave out the values of probability 0, and write a certain row as a plain rule.
      if (shares[i].name == "1.00" && random_.percent(50))
        return draft_.clauses.push_back({{{heads[i]}}, row.body});
      if (shares[i].name != "0.00" || random_.percent(50)) row.heads.push_back({heads[i], shares[i]});
    }
    if (random_.percent(15)) random_.shuffle(row.heads);
    draft_.clauses.push_back(row);
  }

  void add_table(const Variable& variable, const std::vector<Variable>& parents,
                 const std::vector<Term>& first_goals = {}) {
    for (std::size_t row = 0; row < count_rows(parents); ++row) {
      std::vector<Term> body = first_goals;
      std::size_t digits = row;
      for (const Variable& parent : parents) {
        body.push_back(parent[digits % parent.size()]);
        digits /= parent.size();
      }
      const bool is_flawed = !parents.empty() && random_.percent(flaw_chance_ / 2);
      if (!is_flawed || random_.percent(40)) add_row(variable, body);
      if (!is_flawed || random_.percent(50)) continue;
      if (parents.size() > 1) body.pop_back();
      add_row(variable, body);
    }
  }

  /// Mostly that it has some value, and sometimes only that it lacks one.
  void observe(const Variable& variable) {
    const Term goal = random_.pick(variable);
    const bool holds = !goal.is_negation() && random_.percent(80);
    draft_.clauses.push_back(
        {{{{"evidence", {goal.is_negation() ? goal.args[0] : goal, {holds ? "true" : "false"}}}}}});
  }

  void ask(const Variable& variable) {
    Term atom = variable[0];
    if (!atom.args.empty())
      atom.args.back() = random_.percent(75) ? Term{"X"} : random_.pick(variable).args.back();
    draft_.clauses.push_back({{{{"query", {atom}}}}});
  }

  void observe_or_ask(const Variable& variable) {
    const bool is_observed = random_.percent(evidence_chance_);
    if (is_observed) observe(variable);
    if (random_.percent(is_observed ? 20 : 75)) ask(variable);
  }

  Draft& draft_;
  Random& random_;
  const std::size_t flaw_chance_;
  const std::size_t evidence_chance_;
};

}  // namespace

void add_network(Draft& draft) {
  Network network(draft);
  const auto kind =
      draft.random.pick({&Network::bayesian, &Network::bayesian, &Network::hidden_chain, &Network::noisy_or});
  (network.*kind)();
}

}  // namespace maybelog::oracle
