#include "count/every_world.hpp"

#include <cmath>
#include <random>
#include <set>

namespace maybelog::count {
namespace {

/// Each choice, and each plain coin.
std::vector<std::vector<CoinId>> list_tosses(const Lineage& lineage) {
  std::vector<std::vector<CoinId>> tosses;
  std::map<ChoiceId, std::vector<CoinId>> choices;
  for (std::uint32_t index = 0; index < lineage.coin_count(); ++index) {
    const CoinId coin{index};
    (lineage.choice(coin) == ChoiceId::none ? tosses.emplace_back() : choices[lineage.choice(coin)])
        .push_back(coin);
  }
  for (const auto& choice : choices) tosses.push_back(choice.second);
  return tosses;
}

void derive_atoms(const Lineage& lineage, World& world) {
  world.atoms.assign(lineage.atom_count(), false);
  for (std::uint32_t start = 1; start < world.atoms.size(); start += stratum_size) {
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::uint32_t atom = start; atom < start + stratum_size && atom < world.atoms.size(); ++atom) {
        for (const Derivation body : lineage.derivations(AtomId{atom})) {
          if (!world.atoms[atom] && world.holds_all(body)) world.atoms[atom] = changed = true;
        }
      }
    }
  }
}

std::set<Literal> reached_by(const Example& example) {
  std::vector<Literal> pending = example.answers;
  pending.insert(pending.end(), example.evidence.begin(), example.evidence.end());
  std::set<Literal> reached;
  while (!pending.empty()) {
    const Literal literal = pending.back().positive();
    pending.pop_back();
    if (!reached.insert(literal).second || literal.is_coin()) continue;
    for (const Literal input : example.lineage.literals_of(literal.atom())) pending.push_back(input);
  }
  return reached;
}

}  // namespace

void for_each_world(const Lineage& lineage, const std::function<void(const World&)>& visit,
                    const std::vector<bool>& is_decision) {
  const std::vector<std::vector<CoinId>> tosses = list_tosses(lineage);
  World world{std::vector<bool>(lineage.coin_count()), {}};
  const std::function<void(std::size_t, double)> choose = [&](std::size_t next, double weight) {
    if (next == tosses.size()) {
      world.weight = weight;
      derive_atoms(lineage, world);
      return visit(world);
    }
    const bool is_decided = !is_decision.empty() && is_decision[index_of(tosses[next][0])];
    double rest = 1;
    for (const CoinId coin : tosses[next]) {
      world.coins[index_of(coin)] = true;
      choose(next + 1, is_decided ? weight : weight * lineage.probability(coin));
      world.coins[index_of(coin)] = false;
      rest -= lineage.probability(coin);
    }
    if (is_decided) rest = lineage.choice(tosses[next][0]) == ChoiceId::none ? 1 : 0;
    choose(next + 1, weight * rest);
  };
  choose(0, 1);
}

std::pair<double, std::vector<CoinId>> Rules::tossed_in(const World& world) const {
  const Lineage& lineage = example.lineage;
  const auto is_marked = [&](Literal literal) {
    return literal.is_coin() && is_conditional[index_of(literal.coin())];
  };
  if (reached.empty()) reached = reached_by(example);
  std::vector<bool> is_tossed(lineage.coin_count());
  for (const Literal literal : reached) {
    if (literal.is_coin()) {
      const auto is_observed = [&](Literal observed) { return observed.positive() == literal; };
      if (!is_marked(literal) || std::ranges::any_of(example.evidence, is_observed))
        is_tossed[index_of(literal.coin())] = true;
      continue;
    }
    for (const Derivation body : lineage.derivations(literal.atom())) {
      const auto is_met = [&](Literal input) { return is_marked(input) || world.holds(input); };
      const bool tosses = std::ranges::count_if(body, is_marked) > 1 || std::ranges::all_of(body, is_met);
      for (const Literal input : body) {
        if (is_marked(input) && (tosses || input.is_negated())) is_tossed[index_of(input.coin())] = true;
      }
    }
  }
  double weight = 1;
  std::vector<CoinId> heads;
  for (const std::vector<CoinId>& toss : list_tosses(lineage)) {
    if (std::ranges::none_of(toss, [&](CoinId coin) { return is_tossed[index_of(coin)]; })) continue;
    double rest = 1;
    for (const CoinId coin : toss) rest -= lineage.probability(coin);
    const auto up = std::ranges::find_if(toss, [&](CoinId coin) { return world.coins[index_of(coin)]; });
    weight *= up == toss.end() ? rest : lineage.probability(*up);
    if (up != toss.end()) heads.push_back(*up);
  }
  std::ranges::sort(heads);
  return {weight, heads};
}

Example observed_example(std::uint32_t seed) {
  Example example = small_example(seed);
  example.evidence.push_back(seed % 3 == 0 ? !example.answers[0] : example.answers[0]);
  return example;
}

std::vector<bool> flag_tosses(const Lineage& lineage, std::uint32_t seed) {
  std::mt19937 random(seed + 1);
  std::vector<bool> flags(lineage.coin_count());
  for (const std::vector<CoinId>& toss : list_tosses(lineage)) {
    const bool flag = random() % 2 == 0;
    for (const CoinId coin : toss) flags[index_of(coin)] = flag;
  }
  return flags;
}

Rules with_some_conditional(Example example, std::uint32_t seed) {
  std::erase_if(example.answers, [](Literal answer) { return answer.is_coin(); });
  std::vector<bool> flags = flag_tosses(example.lineage, seed);
  return {std::move(example), std::move(flags)};
}

Rules random_rules(std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto below = [&](std::uint32_t limit) { return static_cast<std::uint32_t>(random() % limit); };
  constexpr std::uint32_t atom_count = 2 * stratum_size;
  const bool has_cycles = below(3) == 0;
  Rules rules;
  Example& example = rules.example;
  std::vector<std::vector<std::vector<Literal>>> derivations(1 + atom_count);
  for (std::uint32_t rule = 0; rule < 6; ++rule) {
    // Three rules have their heads in each stratum.
    const std::uint32_t start = 1 + rule / 3 * stratum_size;
    const std::uint32_t first_head = start + (start == 1 ? rule : 0) + below(2);
    std::vector<Literal> body;
    for (std::uint32_t more = first_head == 1 ? 0 : below(3); more > 0; --more) {
      const Literal input(AtomId{1 + below(has_cycles ? start + 2 : first_head - 1)});
      body.push_back(index_of(input.atom()) < start && below(3) == 0 ? !input : input);
    }
    const std::uint32_t size = 1 + below(2) + below(4) / 3;
    std::uint32_t left = 64;
    for (std::uint32_t head = 0; head < size; ++head) {
      const std::uint32_t taken = head + 1 == size && below(3) == 0 ? left : 1 + below(left * 3 / 4);
      left -= taken;
      derivations[std::min(first_head + head, start + stratum_size - 1)].emplace_back(body).push_back(
          example.coin(taken / 64.0, size > 1 ? ChoiceId{rule} : ChoiceId::none));
    }
  }
  for (std::uint32_t atom = 1; atom <= atom_count; ++atom) {
    const Literal literal = example.atom(derivations[atom]);
    if (derivations[atom].empty()) continue;
    if (below(4) == 0) example.evidence.push_back(below(3) == 0 ? !literal : literal);
    if (below(2) == 0) example.answers.push_back(literal);
  }
  rules.is_conditional.assign(example.lineage.coin_count(), true);
  return rules;
}

bool fits(const std::map<std::vector<bool>, double>& counts,
          const std::map<std::vector<bool>, double>& weights) {
  double draws = 0;
  double total = 0;
  for (const auto& [values, seen] : counts) draws += seen;
  for (const auto& [values, weight] : weights) total += weight;
  // Rare values are pooled, since the statistic is only fair to those that are expected often.
  std::vector<std::pair<double, double>> pools(1);
  for (const auto& [values, weight] : weights) {
    if (pools.back().first >= 20) pools.emplace_back();
    pools.back().first += draws * weight / total;
    pools.back().second += counts.contains(values) ? counts.at(values) : 0;
  }
  double statistic = 0;
  for (const auto& [expected, seen] : pools)
    statistic += std::pow(seen - expected, 2) / std::max(expected, 20.0);
  const auto freedom = static_cast<double>(pools.size());
  return statistic < freedom + 7 * std::sqrt(freedom) + 20;
}

}  // namespace maybelog::count
