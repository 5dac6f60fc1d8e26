#include "tasks/enumeration.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace maybelog::oracle {
namespace {

constexpr std::size_t max_listed_worlds = 2048;

using Atoms = std::vector<bool>;
using Admits = std::function<bool(const Ground::Rule&)>;

/// Positive atoms are read in `known`, and negated ones in `assumed`.
bool body_holds(const Ground::Rule& rule, const Atoms& known, const Atoms& assumed) {
  return std::ranges::all_of(rule.positive, [&](std::size_t atom) { return known[atom]; }) &&
         std::ranges::none_of(rule.negative, [&](std::size_t atom) { return assumed[atom]; });
}

Atoms least_model(const Ground& ground, const Admits& admits, const Atoms& assumed) {
  Atoms model(ground.atoms.size());
  for (Atoms before; model != before;) {
    before = model;
    for (const Ground::Rule& rule : ground.rules) {
      if (admits(rule) && body_holds(rule, model, assumed)) model[rule.head] = true;
    }
  }
  return model;
}

/// The alternating fixpoint: what surely holds by the rules that `surely` admits, and what may by the others.
std::pair<Atoms, Atoms> bracket(const Ground& ground, const Admits& surely, const Admits& possibly) {
  Atoms sure(ground.atoms.size());
  Atoms possible;
  for (Atoms before; sure != before;) {
    before = sure;
    possible = least_model(ground, possibly, sure);
    sure = least_model(ground, surely, possible);
  }
  return {sure, possible};
}

/// The rules that the roots lead to, without those that fail whatever the coins do.
std::vector<const Ground::Rule*> relevant_rules(const Ground& ground) {
  const auto [sure, possible] = bracket(
      ground, [](const Ground::Rule& rule) { return !rule.outcome; },
      [](const Ground::Rule&) { return true; });
  Atoms is_reached(ground.atoms.size());
  for (const auto* roots : {&ground.queries, &ground.evidence}) {
    for (const Ground::Root& root : *roots) is_reached[root.atom] = true;
  }
  std::vector<const Ground::Rule*> relevant;
  for (Atoms before; is_reached != before;) {
    before = is_reached;
    relevant.clear();
    for (const Ground::Rule& rule : ground.rules) {
      if (!is_reached[rule.head] || !body_holds(rule, possible, sure)) continue;
      relevant.push_back(&rule);
      for (const auto* atoms : {&rule.positive, &rule.negative}) {
        for (const std::size_t atom : *atoms) is_reached[atom] = true;
      }
    }
  }
  return relevant;
}

}  // namespace

std::vector<World> list_worlds(const Ground& ground) {
  if (ground.has_negative_loop) throw Declined("a loop through negation");
  std::size_t count = 1;
  for (const Ground::Choice& choice : ground.choices) {
    if ((count *= choice.probabilities.size()) > max_listed_worlds) throw Declined("too many worlds");
  }
  const std::vector<const Ground::Rule*> relevant = relevant_rules(ground);
  std::vector<World> worlds(count);
  for (std::size_t number = 0; number < count; ++number) {
    World& world = worlds[number];
    std::size_t digits = number;
    for (const Ground::Choice& choice : ground.choices) {
      world.heads.push_back(digits % choice.probabilities.size());
      digits /= choice.probabilities.size();
    }
    const Admits came_up = [&](const Ground::Rule& rule) {
      return !rule.outcome || world.heads[rule.outcome->choice] == rule.outcome->head;
    };
    world.holds = bracket(ground, came_up, came_up).first;
    world.is_tossed.resize(ground.choices.size());
    for (const Ground::Rule* rule : relevant) {
      if (rule->outcome && body_holds(*rule, world.holds, world.holds))
        world.is_tossed[rule->outcome->choice] = true;
    }
    for (const Ground::Root& observed : ground.evidence) world.agrees = world.agrees && world.shows(observed);
    for (const Ground::Root& query : ground.queries) {
      if (world.shows(query)) world.answers.insert(query.text);
    }
  }
  return worlds;
}

double weight_of(const World& world, const Ground& ground, const std::vector<bool>& counts) {
  double weight = 1;
  for (std::size_t choice = 0; choice < world.heads.size(); ++choice) {
    if (counts.empty() || counts[choice]) weight *= ground.choices[choice].probabilities[world.heads[choice]];
  }
  return weight;
}

}  // namespace maybelog::oracle
