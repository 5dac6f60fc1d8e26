#include "tasks/drawn_worlds.hpp"

#include <algorithm>
#include <map>

#include "count/random.hpp"
#include "count/worlds/worlds.hpp"
#include "engine/annotations.hpp"
#include "engine/coins.hpp"
#include "lineage/structure.hpp"
#include "program/comes_up.hpp"
#include "program/print.hpp"
#include "reason/collect.hpp"
#include "reason/ground/ground.hpp"
#include "reason/negative_loop.hpp"
#include "reason/resolve/resolve.hpp"

namespace maybelog::tasks {
namespace {

/// What it costs to set up the derivation of one world, in derivations.
constexpr std::uint64_t derivations_to_start = 20;
/// The model of all worlds is given up after this share of what the worlds take one by one, or at this many
/// derivations beyond those of a few worlds.
constexpr std::uint64_t inverse_share = 4;
constexpr std::uint64_t few_worlds = 100;
constexpr std::uint64_t most_derivations = 200'000;
/// Worlds are derived in waves, of which a limit loses the last. They grow to this many worlds.
constexpr std::size_t largest_wave = 4096;

bool tosses_for_groundings(const Rule& rule) {
  return rule.toss && rule.ground.empty();
}

/// The lineage is left empty if every answer is certain.
GroundQueries reason_about(reason::Model& model, Context& context) {
  reason::ground(model, context);
  reason::resolve(model, {}, context);
  const reason::Numbering numbering(model);
  GroundQueries queries = find_requests(model, numbering);
  if (std::ranges::all_of(queries.answers, is_constant)) return queries;
  queries.lineage = reason::collect_lineage(model, numbering, context);
  if (reason::may_loop_through_negation(model.rules))
    reason::refuse_negative_loop(queries.lineage, queries.answers, model, numbering, context.symbols);
  return queries;
}

}  // namespace

bool DrawnWorlds::suit(const RuleSet& rules) {
  return rules.evidence.empty() && find_subquery(rules) == nullptr &&
         std::ranges::any_of(rules.rules, tosses_for_groundings);
}

DrawnWorlds::DrawnWorlds(Run& run, const RuleSet& rules, std::uint64_t seed)
    : run_(run), rules_(rules), seed_(seed) {}

std::optional<GroundQueries> DrawnWorlds::derive_all(std::size_t world_count) {
  Tosser tosser = make_tosser();
  const std::uint64_t each = derivations_to_start + derive(0, tosser).derivations;
  reason::Model model(rules_, run_.database(), false);
  model.max_derivations = std::min(each * std::min<std::uint64_t>(world_count, 1U << 30) / inverse_share,
                                   each * few_worlds + most_derivations);
  try {
    return reason_about(model, run_.context());
  } catch (const Stopped& stopped) {
    if (stopped.reason != Stop::memory) throw;
  } catch (const InputError&) {
    // It may be for an instance that holds in no world, or for growth that ends in each.
  }
  return std::nullopt;
}

DrawnWorlds::Tosser DrawnWorlds::make_tosser() const {
  Tosser tosser{rules_};
  for (std::size_t position = 0; position < rules_.rules.size(); ++position) {
    Rule& rule = tosser.rules.rules[position];
    if (!tosses_for_groundings(rule)) continue;
    const Toss toss = *std::exchange(rule.toss, std::nullopt);
    const Choice& choice = rules_.choices[toss.choice];
    rule.body.push_back({.arguments = toss_arguments(toss.choice, toss.alternative, choice.probabilities,
                                                     choice.variables, run_.context().symbols),
                         .location = choice.clause->location,
                         .builtin = Builtin::comes_up});
    tosser.tossing.push_back(position);
  }
  return tosser;
}

// The coins of rows and of ground clauses are finitely many. They stay in the lineage, and are tossed there.
DrawnWorlds::World DrawnWorlds::derive(std::size_t number, Tosser& tosser) const {
  Workers this_thread(1);
  Context context{run_.context().symbols, run_.context().notes, run_.context().budget, this_thread};
  context.budget.check();
  count::Random random(count::Random(seed_).next() + number);
  const SymbolId key = context.symbols.integer(static_cast<std::int64_t>(random.next()));
  for (const std::size_t rule : tosser.tossing)
    tosser.rules.rules[rule].body.back().arguments[0].symbol = key;
  reason::Model model(tosser.rules, run_.database(), false);
  const GroundQueries queries = reason_about(model, context);

  World world{.derivations = model.derivations};
  for (std::uint32_t query = 0; query < queries.table.groups.size(); ++query) {
    const write::AnswerGroup& group = queries.table.groups[query];
    for (std::size_t row = 0; row < group.size; ++row) {
      world.findings.push_back({query,
                                atom_symbol(group.signature.name, group.arguments(row), context.symbols),
                                queries.answers[group.first + row] == Literal::always()});
    }
  }
  if (std::ranges::all_of(queries.answers, is_constant)) return world;
  const count::Samples drawn =
      count::sample_worlds(queries.question(), 1, random.next(), context.budget, this_thread);
  if (drawn.worlds.empty()) throw Stopped(drawn.stopped);
  for (const std::uint32_t answer : drawn.worlds[0]) world.findings[answer].holds = true;
  return world;
}

Samples DrawnWorlds::draw(std::size_t world_count) {
  Context& context = run_.context();
  std::vector<std::optional<Tosser>> tossers(context.workers.size());
  std::vector<World> worlds;
  Stop stop = Stop::none;
  while (worlds.size() < world_count && stop == Stop::none) {
    const std::size_t done = worlds.size();
    context.budget.report({"drawing worlds", done, world_count});
    worlds.resize(done + std::min({1 + done / 4, largest_wave, world_count - done}));
    try {
      context.workers.for_each(worlds.size() - done, [&](std::size_t index, unsigned worker) {
        if (!tossers[worker]) tossers[worker] = make_tosser();
        worlds[done + index] = derive(done + index, *tossers[worker]);
      });
    } catch (const Stopped& stopped) {
      if (done == 0) throw;
      worlds.resize(done);
      stop = stopped.reason;
    }
  }
  run_.end_stage("drawing");
  Samples samples = collect(worlds);
  samples.stopped = stop;
  return samples;
}

/// Numbers the atoms of all the worlds, in the order of `Answers`.
Samples DrawnWorlds::collect(std::span<const World> worlds) const {
  const Symbols& symbols = run_.context().symbols;
  std::vector<std::unordered_map<SymbolId, std::uint32_t>> positions(rules_.queries.size());
  for (const World& world : worlds) {
    for (const Finding& finding : world.findings) positions[finding.query].try_emplace(finding.atom);
  }
  Samples samples{.statistics = run_.statistics()};
  for (std::size_t query = 0; query < positions.size(); ++query) {
    std::vector<SymbolId> atoms;
    for (const auto& entry : positions[query]) atoms.push_back(entry.first);
    std::ranges::sort(atoms, StandardOrder{symbols});
    for (const SymbolId atom : atoms) {
      positions[query][atom] = samples.atoms.size();
      std::string& text = samples.atoms.emplace_back(rules_.queries[query].negated ? "\\+" : "");
      print_atom(text, rules_.queries[query].shown.name,
                 symbols.kind(atom) == SymbolKind::compound ? symbols.arguments_of(atom) : Tuple(), symbols);
    }
  }
  for (const World& world : worlds) {
    std::vector<std::uint32_t>& holding = samples.worlds.emplace_back();
    for (const Finding& finding : world.findings) {
      if (finding.holds) holding.push_back(positions[finding.query][finding.atom]);
    }
    std::ranges::sort(holding);
  }
  return samples;
}

}  // namespace maybelog::tasks
