// From a query to a circuit. An input is a probability as the user wrote it, on a row or on the head of a
// rule. So the inputs do not depend on what the query reaches, and all the coins of a rule share one.
// Only a neural network has inputs for each instance, and so for those alone that the query reaches.
#include "count/circuit/compile.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include <fmt/core.h>

#include "engine/annotations.hpp"
#include "engine/circuit_data.hpp"
#include "engine/coins.hpp"
#include "engine/run.hpp"
#include "maybelog/maybelog.hpp"
#include "program/arithmetic.hpp"
#include "program/print.hpp"
#include "rewrite/definitions.hpp"

namespace maybelog {
namespace {

constexpr std::uint32_t no_input = ~0U;

/// A clause with `nn(...)`, and the choice that stands in its place.
struct NeuralClause {
  const Term& annotation;
  Clause choice;
};

class InputFinder {
 public:
  InputFinder(const Run& run, const std::deque<NeuralClause>& networks, Symbols& symbols)
      : database_(run.database()), definitions_(run.inputs().clauses, symbols), symbols_(symbols) {
    for (const NeuralClause& network : networks) networks_.emplace(&network.choice, &network.annotation);
  }

  /// Takes the facts and the rules of the predicates that are called `name` or `name/arity`.
  void add(const std::string& name) {
    const std::size_t before = inputs_.names.size();
    const auto is_named = [&](Signature signature) {
      const std::string_view own = symbols_.text_of(signature.name);
      return name == own || name == fmt::format("{}/{}", own, signature.arity);
    };
    for (const Signature signature : database_.signatures()) {
      if (is_named(signature)) add_rows(signature, name);
    }
    for (const Signature signature : definitions_.defined()) {
      if (!is_named(signature)) continue;
      for (const rewrite::Definition& definition : definitions_.of(signature)) {
        if (!networks_.contains(definition.clause)) add_head(definition, name);
      }
    }
    const auto is_its_network = [&](const auto& network) {
      return is_named(rewrite::signature_of(network.first->heads[0].atom)) ||
             name == symbols_.text_of(network.second->arguments[0].symbol);
    };
    if (inputs_.names.size() > before || std::ranges::any_of(networks_, is_its_network)) return;
    throw UsageError(printable(fmt::format(
        "{} gives no inputs: the query can reach no fact or rule of it that has a probability", name)));
  }

  /// Takes each network's instances in the order of what it is given, and each instance's values in theirs.
  void add_networks(const std::deque<NeuralClause>& networks, const Coins& coins) {
    std::map<const Clause*, std::map<SymbolId, std::vector<CoinId>, StandardOrder>> instances;
    for (CoinId coin : coins.of_rules()) {
      const Clause* clause = coins.written(coin).clause;
      const auto network = networks_.find(clause);
      if (network == networks_.end()) continue;
      const SymbolId given = instantiate(network->second->arguments[1], coins.values(coin), symbols_);
      instances.try_emplace(clause, StandardOrder{symbols_}).first->second[given].push_back(coin);
    }
    for (const NeuralClause& network : networks) {
      const auto own = instances.find(&network.choice);
      if (own == instances.end()) continue;
      for (const auto& instance : own->second) add_instance(network.choice, instance.second, coins);
    }
    if (inputs_.names.empty())
      throw UsageError("a circuit needs inputs: the query reaches no nn(...) clause, so name a predicate");
  }

  const std::vector<double>& probabilities() const { return inputs_.probabilities; }

  std::optional<std::uint32_t> input_of(CoinId coin, const reason::Model& model,
                                        const reason::Numbering& numbering) const {
    if (const std::optional<reason::Fact> fact = numbering.fact(Literal(coin))) {
      const auto rows = of_rows_.find(model.relation(fact->predicate).table());
      if (rows == of_rows_.end() || rows->second[fact->row] == no_input) return std::nullopt;
      return rows->second[fact->row];
    }
    if (const auto input = of_networks_.find(coin); input != of_networks_.end()) return input->second;
    const Definition written = numbering.head_of(coin);
    const auto head = of_heads_.find({written.clause, written.alternative});
    return head != of_heads_.end() ? std::optional(head->second) : std::nullopt;
  }

  CircuitInputs finish() {
    for (const Signature signature : database_.signatures())
      add_fixed_alternatives(*database_.find(signature));
    for (auto& entry : table_choices_) inputs_.choices.push_back(std::move(entry.second));
    for (const Clause* clause : choosing_clauses_) add_choice(*clause);
    return std::move(inputs_);
  }

 private:
  std::uint32_t add_input(std::string name, double probability) {
    inputs_.names.push_back(std::move(name));
    inputs_.probabilities.push_back(probability);
    return inputs_.names.size() - 1;
  }

  [[noreturn]] static void refuse_repeat(const std::string& name) {
    throw UsageError(printable(name + " is named twice among the inputs"));
  }

  void add_rows(Signature signature, const std::string& name) {
    const Table& table = *database_.find(signature);
    const auto [rows, is_new] = of_rows_.try_emplace(&table, table.size(), no_input);
    if (!is_new) refuse_repeat(name);
    for (Row row = 0; row < table.size(); ++row) {
      if (table.probability(row) == no_coin) continue;
      std::string atom;
      print_atom(atom, signature.name, table.row(row), symbols_);
      rows->second[row] = add_input(std::move(atom), table.probability(row));
      if (table.choice(row) != no_choice)
        table_choices_[table.choice(row)].inputs.push_back(rows->second[row]);
    }
  }

  void add_head(const rewrite::Definition& definition, const std::string& name) {
    const Head& head = definition.head();
    const Clause& clause = *definition.clause;
    if (!head.probability) return;
    if (!head.probability->is_ground()) {
      fail(head.probability->location, "a probability that is computed cannot be an input",
           "move it to facts of a predicate of their own, and make those the inputs");
    }
    const std::string text =
        fmt::format("{}{} at {}", head.negated ? "\\+" : "",
                    to_text(head.atom, clause.variable_names, symbols_), clause.location.label());
    const std::uint32_t input = add_input(text, probability_of(head));
    if (!of_heads_.emplace(std::pair(&clause, definition.alternative), input).second) refuse_repeat(name);
    if (clause.heads.size() > 1 && std::ranges::count(choosing_clauses_, &clause) == 0)
      choosing_clauses_.push_back(&clause);
  }

  /// `tossed` has the coins of one or more groundings, each with all its alternatives.
  void add_instance(const Clause& choice, std::span<const CoinId> tossed, const Coins& coins) {
    std::vector<std::uint32_t>& own = inputs_.choices.emplace_back().inputs;
    for (std::size_t at = 0; at < choice.heads.size(); ++at)
      own.push_back(add_input(coins.head(tossed[at]).text, probability_of(choice.heads[at])));
    for (const CoinId coin : tossed) of_networks_.emplace(coin, own[coins.written(coin).alternative]);
  }

  double probability_of(const Head& head) const {
    return evaluate_probabilities({&*head.probability, 1}, {}, symbols_)[0];
  }

  void add_fixed_alternatives(const Table& table) {
    if (!table.has_choices() || of_rows_.contains(&table)) return;
    for (Row row = 0; row < table.size(); ++row) {
      const auto choice = table_choices_.find(table.choice(row));
      if (choice != table_choices_.end()) choice->second.fixed += table.probability(row);
    }
  }

  void add_choice(const Clause& clause) {
    CircuitInputs::Choice& choice = inputs_.choices.emplace_back();
    for (std::uint32_t alternative = 0; alternative < clause.heads.size(); ++alternative) {
      if (const auto input = of_heads_.find({&clause, alternative}); input != of_heads_.end()) {
        choice.inputs.push_back(input->second);
      } else if (clause.heads[alternative].probability->is_ground()) {
        choice.fixed += probability_of(clause.heads[alternative]);
      }
    }
  }

  const Database& database_;
  const rewrite::Definitions definitions_;
  Symbols& symbols_;
  std::map<const Clause*, const Term*> networks_;
  std::map<CoinId, std::uint32_t> of_networks_;
  CircuitInputs inputs_;
  std::map<const Table*, std::vector<std::uint32_t>> of_rows_;
  std::map<std::pair<const Clause*, std::uint32_t>, std::uint32_t> of_heads_;
  std::map<std::uint32_t, CircuitInputs::Choice> table_choices_;
  std::vector<const Clause*> choosing_clauses_;
};

Circuit compile_run(Run& run, const std::vector<std::string>& names,
                    const std::deque<NeuralClause>& networks) {
  refuse_subquery(run.prepare());
  InputFinder finder(run, networks, run.context().symbols);
  for (const std::string& name : names) finder.add(name);
  GroundQueries queries = run.reason();
  if (queries.stopped != Stop::none) throw Stopped(queries.stopped);
  if (!networks.empty()) finder.add_networks(networks, Coins(run));
  queries.sort(run.context().symbols);
  std::vector<std::string> outputs = write::atoms_of(queries.table, run.context().symbols);
  const auto input_of = [&](CoinId coin) { return finder.input_of(coin, run.model(), run.numbering()); };
  try {
    count::Circuit arithmetic =
        count::compile(queries.question(), finder.probabilities(), input_of, run.context().budget);
    return Circuit(std::make_shared<Circuit::Data>(
        Circuit::Data{finder.finish(), std::move(outputs), std::move(arithmetic)}));
  } catch (const count::ImpossibleEvidence& impossible) {
    queries.refuse(impossible, run.context().symbols);
  }
}

}  // namespace

Circuit Program::compile(std::optional<std::string_view> query, const std::vector<std::string>& inputs,
                         const Options& options) try {
  if (options.epsilon > 0 || options.sample)
    throw UsageError("a circuit is exact, and so takes neither epsilon nor sample");
  Inputs asked = engine_->inputs_to_answer(query, options);
  std::deque<NeuralClause> networks;
  for (const Clause*& clause : asked.clauses) {
    if (annotation_of(*clause, *asked.symbols) != Annotation::network) continue;
    networks.push_back({*clause->heads[0].probability, choice_of_network(*clause, *asked.symbols)});
    clause = &networks.back().choice;
  }
  if (inputs.empty() && networks.empty())
    throw UsageError("a circuit needs inputs: name at least one predicate");
  Run run(std::move(asked), options);
  return compile_run(run, inputs, networks);
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

}  // namespace maybelog
