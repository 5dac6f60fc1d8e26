#include "oracle/worlds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

/// Fourteen coins, which take a few milliseconds.
constexpr std::size_t max_worlds = 1 << 14;
constexpr std::size_t batch_size = 64;

using Model = std::vector<WorldSet>;

/// Positive atoms are read in `known`, and negated ones in `assumed`.
WorldSet fires(const Ground::Rule& rule, const Batch& batch, const Model& known, const Model& assumed) {
  WorldSet worlds = rule.outcome ? batch.chosen[rule.outcome->choice][rule.outcome->head] : ~WorldSet{0};
  for (const std::size_t atom : rule.positive) worlds &= known[atom];
  for (const std::size_t atom : rule.negative) worlds &= ~assumed[atom];
  return worlds;
}

/// The facts, and then rounds of the immediate-consequence operator: `depth` of them, or all that add an
/// atom.
Model consequences(const Ground& ground, const Batch& batch, const Model& assumed,
                   std::optional<unsigned> depth) {
  Model model(ground.atoms.size());
  for (const Ground::Rule& rule : ground.rules) {
    if (rule.is_fact) model[rule.head] |= fires(rule, batch, model, assumed);
  }
  Model before;
  for (unsigned round = 0; round != depth && model != before; ++round) {
    before = model;
    for (const Ground::Rule& rule : ground.rules) model[rule.head] |= fires(rule, batch, before, assumed);
  }
  return model;
}

/// The alternating fixpoint: what surely holds bounds what may hold, and the other way round.
void evaluate(const Ground& ground, std::optional<unsigned> depth, Batch& batch) {
  Model surely(ground.atoms.size());
  Model possibly;
  for (Model before; surely != before && surely != possibly;) {
    before = surely;
    possibly = consequences(ground, batch, surely, {});
    surely = consequences(ground, batch, possibly, {});
  }
  batch.holds = depth ? consequences(ground, batch, surely, depth) : surely;
  batch.undefined = possibly;
  for (std::size_t atom = 0; atom < surely.size(); ++atom) batch.undefined[atom] &= ~surely[atom];
}

/// For each choice, the heads that it may take.
std::vector<std::vector<std::size_t>> possible_heads(const Ground& ground) {
  std::vector<std::vector<std::size_t>> heads;
  for (const Ground::Choice& choice : ground.choices) {
    heads.emplace_back();
    for (std::size_t head = 0; head < choice.probabilities.size(); ++head) {
      if (choice.probabilities[head] > 0) heads.back().push_back(head);
    }
  }
  return heads;
}

struct Totals {
  std::vector<double> answers;       ///< Each together with the evidence
  std::vector<double> observations;  ///< Each alone
  double evidence = 0;
  double undefined = 0;
};

Totals add_up(const Ground& ground, std::optional<unsigned> depth) {
  Totals totals{std::vector<double>(ground.queries.size()), std::vector<double>(ground.evidence.size())};
  for_each_batch(ground, depth, [&](const Batch& batch) {
    WorldSet observed = ~WorldSet{0};
    for (std::size_t index = 0; index < ground.evidence.size(); ++index) {
      observed &= batch.where(ground.evidence[index]);
      totals.observations[index] += batch.weight_of(batch.where(ground.evidence[index]));
      totals.undefined += batch.weight_of(batch.undefined[ground.evidence[index].atom]);
    }
    totals.evidence += batch.weight_of(observed);
    for (std::size_t index = 0; index < ground.queries.size(); ++index) {
      totals.answers[index] += batch.weight_of(observed & batch.where(ground.queries[index]));
      totals.undefined += batch.weight_of(batch.undefined[ground.queries[index].atom]);
    }
  });
  return totals;
}

/// Whether an atom that holds in no world is an instance of `evidence(p(X))` is left open.
void decline_doubtful_instances(const Ground& ground, const Totals& totals) {
  for (std::size_t index = 0; index < ground.evidence.size(); ++index) {
    if (!ground.evidence[index].was_ground && totals.observations[index] == 0) {
      throw Declined("an instance of the evidence is impossible");
    }
  }
}

std::map<std::string, double> answers_of(const Ground& ground, const Totals& totals) {
  std::map<std::string, double> answers;
  for (std::size_t index = 0; index < ground.queries.size(); ++index) {
    const Ground::Root& query = ground.queries[index];
    const double probability = totals.answers[index] / totals.evidence;
    if (query.negated && !query.was_ground) throw Declined("a negated query has variables");
    const double known = answers.try_emplace(query.text, probability).first->second;
    if (std::abs(known - probability) > 1e-12) throw Declined("two queries give one atom two meanings");
  }
  std::erase_if(answers, [&](const auto& answer) {
    const auto asks_for_it = [&](const Ground::Root& query) {
      return query.was_ground && query.text == answer.first;
    };
    return answer.second == 0 && std::none_of(ground.queries.begin(), ground.queries.end(), asks_for_it);
  });
  return answers;
}

}  // namespace

double Batch::weight_of(WorldSet worlds) const {
  double sum = 0;
  for (worlds &= ~WorldSet{0} >> (batch_size - weights.size()); worlds != 0; worlds &= worlds - 1) {
    sum += weights[std::countr_zero(worlds)];
  }
  return sum;
}

void for_each_batch(const Ground& ground, std::optional<unsigned> depth,
                    const std::function<void(const Batch&)>& visit) {
  const std::vector<std::vector<std::size_t>> heads = possible_heads(ground);
  std::size_t world_count = 1;
  for (const std::vector<std::size_t>& possible : heads) {
    world_count *= possible.size();
    if (world_count > max_worlds) throw Declined("too many worlds");
  }
  for (std::size_t first = 0; first < world_count; first += batch_size) {
    Batch batch{std::vector<double>(std::min(batch_size, world_count - first), 1)};
    for (const Ground::Choice& choice : ground.choices)
      batch.chosen.emplace_back(choice.probabilities.size());
    for (std::size_t bit = 0; bit < batch.weights.size(); ++bit) {
      // A world's number has a digit for each choice.
      auto digits = static_cast<unsigned>(first + bit);
      for (std::size_t choice = 0; choice < heads.size(); ++choice) {
        const auto base = static_cast<unsigned>(heads[choice].size());
        const std::size_t head = heads[choice][digits % base];
        digits /= base;
        batch.chosen[choice][head] |= WorldSet{1} << bit;
        batch.weights[bit] *= ground.choices[choice].probabilities[head];
      }
    }
    evaluate(ground, depth, batch);
    visit(batch);
  }
}

programs::Case solve(const Clauses& clauses, std::optional<unsigned> depth) {
  const Ground program = ground(clauses);
  const Totals totals = add_up(program, depth);
  programs::Case solved{.text = print(clauses), .depth = depth};
  if (totals.undefined > 0) {
    solved.errors = {"negation"};
    return solved;
  }
  decline_doubtful_instances(program, totals);
  if (program.has_negative_loop) solved.tolerated_error = "negation";
  if (totals.evidence == 0) {
    solved.errors = {"evidence"};
  } else {
    solved.answers = answers_of(program, totals);
  }
  return solved;
}

}  // namespace maybelog::oracle
