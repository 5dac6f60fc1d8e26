#include "tasks/written_coins.hpp"

#include <algorithm>

#include "rewrite/definitions.hpp"

namespace maybelog::tasks {

bool shows_coins(const Inputs& inputs, const Options& options) {
  const auto has = [&](rewrite::Purpose purpose) {
    return std::ranges::any_of(inputs.clauses, [&](const Clause* clause) {
      return rewrite::purpose_of(*clause, *inputs.symbols) == purpose;
    });
  };
  if (options.all || has(rewrite::Purpose::query)) return false;
  if (!has(rewrite::Purpose::evidence))
    inputs.notes.add(
        "the program has no query and no evidence, so its worlds are empty; add either, or use --query or "
        "--all");
  return true;
}

// A model that keeps the derivations of certain facts has a coin for each certain row too.
WrittenCoins::WrittenCoins(Run& run) : queries(run.reason_in_full()), coins(run) {
  std::vector<bool> is_certain(queries.lineage.coin_count());
  for (std::uint32_t index = 0; index < run.model().relations.size(); ++index) {
    const PredicateId predicate{index};
    const std::uint32_t first = index_of(run.numbering().first_coin(predicate));
    for (Row row = 0; row < run.numbering().coin_count(predicate); ++row)
      is_certain[first + row] = run.model().relation(predicate).table()->probability(row) == no_coin;
  }
  for (FlatArray<Literal>* literals : {&queries.lineage.literals, &queries.answers, &queries.evidence}) {
    for (Literal& literal : *literals) {
      if (literal.is_coin() && is_certain[index_of(literal.coin())])
        literal =
            (literal.is_negated() ? Literal::never() : Literal::always()).marked_last(literal.is_last());
    }
  }
  coins.complete_choices(queries.lineage);
}

}  // namespace maybelog::tasks
