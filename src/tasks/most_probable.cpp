// The most probable world, and the most probable values of the queried atoms.
#include "maybelog/maybelog.hpp"
#include "tasks/optimum.hpp"
#include "tasks/written_coins.hpp"

namespace maybelog {
namespace {

/// Trees would repeat the coins of a rule in other derivations than its instances.
Options with_one_or_for_each_fact(Options options) {
  options.collapse = Collapse::fact;
  return options;
}

Optimum with_answers(const count::Optimum& best, const GroundQueries& queries, Run& run) {
  Optimum optimum = tasks::optimum_of(best, run);
  optimum.log_probability = best.score;
  std::vector<std::string> atoms = write::atoms_of(queries.table, run.context().symbols);
  for (std::size_t answer = 0; answer < atoms.size(); ++answer)
    (best.holds[answer] ? optimum.true_atoms : optimum.false_atoms).push_back(std::move(atoms[answer]));
  return optimum;
}

}  // namespace

Optimum Program::mpe(std::optional<std::string_view> query, const Options& options) try {
  Run run(engine_->inputs(query), with_one_or_for_each_fact(options), rewrite::Keep::coins);
  Context& context = run.context();
  const bool shows_coins = tasks::shows_coins(run.inputs(), options);
  tasks::WrittenCoins written(run);
  GroundQueries& queries = written.queries;
  queries.sort(context.symbols);
  std::vector<bool> is_conditional(queries.lineage.coin_count());
  for (const CoinId coin : written.coins.of_rules()) is_conditional[index_of(coin)] = true;
  const count::Optimum best = tasks::count_worlds(run, queries, [&] {
    return count::most_probable_world(queries.question(), is_conditional, context.budget, context.workers);
  });
  Optimum optimum = with_answers(best, queries, run);
  if (!shows_coins) return optimum;
  std::vector<Coins::Head> heads;
  for (const CoinId coin : best.coins) heads.push_back(written.coins.head(coin));
  sort_heads(heads, context.symbols);
  for (Coins::Head& head : heads) optimum.true_atoms.push_back(std::move(head.text));
  return optimum;
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

Optimum Program::map(std::optional<std::string_view> query, const Options& options) try {
  Run run(engine_->inputs_to_answer(query, options), options);
  Context& context = run.context();
  GroundQueries queries = run.reason_in_full();
  queries.sort(context.symbols);
  const count::Optimum best = tasks::count_worlds(run, queries, [&] {
    return count::most_probable_values(queries.question(), context.budget, context.workers);
  });
  return with_answers(best, queries, run);
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

}  // namespace maybelog
