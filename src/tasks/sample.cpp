// Worlds are drawn from the lineage of all worlds, which is derived once. Without evidence that may be
// endless, or far more than the worlds that are asked for need. Each of those is then derived alone.
#include <algorithm>
#include <map>

#include "maybelog/maybelog.hpp"
#include "tasks/drawn_worlds.hpp"
#include "tasks/optimum.hpp"
#include "tasks/written_coins.hpp"

namespace maybelog::tasks {
namespace {

/// By coin that the evidence reaches: the rest of each derivation that has it. A row's coin needs no such
/// rest.
std::map<CoinId, std::vector<std::vector<Literal>>> find_bodies(const WrittenCoins& written, Budget& budget) {
  const Lineage& lineage = written.queries.lineage;
  std::map<CoinId, std::vector<std::vector<Literal>>> bodies;
  std::vector<bool> is_met(lineage.atom_count());
  std::vector<Literal> unseen(written.queries.evidence.begin(), written.queries.evidence.end());
  for (Pacer pacer(budget); !unseen.empty(); pacer.step()) {
    const Literal literal = unseen.back();
    unseen.pop_back();
    if (literal.is_coin() && !written.coins.is_of_rule(literal.coin())) bodies[literal.coin()].resize(1);
    if (literal.is_coin() || is_met[index_of(literal.atom())]) continue;
    is_met[index_of(literal.atom())] = true;
    for (const Derivation derivation : lineage.derivations(literal.atom())) {
      unseen.insert(unseen.end(), derivation.begin(), derivation.end());
      if (derivation.back().is_coin() && written.coins.is_of_rule(derivation.back().coin()))
        bodies[derivation.back().coin()].emplace_back(derivation.begin(), derivation.end() - 1);
    }
  }
  return bodies;
}

/// Adds an answer for each head of a coin, which holds if such a coin was tossed and came up. Returns the
/// heads.
std::vector<std::string> ask_for_coins(WrittenCoins& written, Context& context) {
  Lineage& lineage = written.queries.lineage;
  auto bodies = find_bodies(written, context.budget);
  std::map<ChoiceId, CoinId> reached;
  for (const auto& entry : bodies) reached.emplace(lineage.choice(entry.first), entry.first);
  reached.erase(ChoiceId::none);
  for (std::uint32_t index = 0; index < lineage.choices.size(); ++index) {
    if (const auto other = reached.find(lineage.choices[index]); other != reached.end())
      bodies.try_emplace(CoinId{index}, bodies.at(other->second));
  }

  std::vector<Coins::Head> heads;
  std::unordered_map<std::string, std::vector<CoinId>> coins;
  for (const auto& entry : bodies)
    coins[heads.emplace_back(written.coins.head(entry.first)).text].push_back(entry.first);
  sort_heads(heads, context.symbols);
  std::vector<std::string> texts;
  for (Coins::Head& head : heads) {
    for (const CoinId coin : coins.at(head.text)) {
      for (std::vector<Literal>& body : bodies.at(coin)) {
        body.emplace_back(coin);
        lineage.add_derivation(body);
      }
    }
    written.queries.answers.push_back(Literal(lineage.end_atom()));
    texts.push_back(std::move(head.text));
  }
  return texts;
}

Samples draw(const GroundQueries& queries, std::vector<std::string> atoms, std::size_t count,
             std::uint64_t seed, Run& run) {
  count::Samples drawn = count_worlds(run, queries, [&] {
    return count::sample_worlds(queries.question(), count, seed, run.context().budget, run.context().workers);
  });
  return {std::move(atoms), std::move(drawn.worlds), drawn.stopped, run.statistics()};
}

Samples draw_answers(GroundQueries queries, std::size_t count, std::uint64_t seed, Run& run) {
  queries.sort(run.context().symbols);
  return draw(queries, write::atoms_of(queries.table, run.context().symbols), count, seed, run);
}

Samples sample(Inputs inputs, std::size_t count, const Options& options) {
  if (shows_coins(inputs, options)) {
    Run run(std::move(inputs), options, rewrite::Keep::coins);
    WrittenCoins written(run);
    std::vector<std::string> heads = ask_for_coins(written, run.context());
    return draw(written.queries, std::move(heads), count, options.seed, run);
  }
  Run run(std::move(inputs), options);
  const RuleSet& rules = run.prepare();
  if (!DrawnWorlds::suit(rules)) return draw_answers(run.reason_in_full(), count, options.seed, run);
  DrawnWorlds worlds(run, rules, options.seed);
  std::optional<GroundQueries> all = worlds.derive_all(count);
  run.end_stage("reasoning");
  return all ? draw_answers(std::move(*all), count, options.seed, run) : worlds.draw(count);
}

}  // namespace
}  // namespace maybelog::tasks

maybelog::Samples maybelog::Program::sample(std::size_t count, std::optional<std::string_view> query,
                                            const Options& options) try {
  Options settled = options;
  settled.collapse = Collapse::fact;
  return tasks::sample(engine_->inputs(query), count, settled);
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}
