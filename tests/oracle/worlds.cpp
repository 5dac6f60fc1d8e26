#include "oracle/worlds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

/// Fourteen coins, which take a few milliseconds.
constexpr std::size_t max_worlds = 1 << 14;
constexpr std::size_t batch_size = 64;

/// Some of the worlds of a batch, a bit each.
using WorldSet = std::uint64_t;
using Model = std::vector<WorldSet>;

/// Up to 64 worlds, side by side.
struct Batch {
  WorldSet where(const Ground::Root& root) const {
    return root.negated ? ~holds[root.atom] : holds[root.atom];
  }
  double weight_of(WorldSet worlds) const {
    double sum = 0;
    for (worlds &= ~WorldSet{0} >> (batch_size - weights.size()); worlds != 0; worlds &= worlds - 1)
      sum += weights[std::countr_zero(worlds)];
    return sum;
  }

  std::vector<double> weights;                ///< Of each world
  std::vector<std::vector<WorldSet>> chosen;  ///< By choice and head
  Model holds;                                ///< By atom, in the well-founded model
  Model undefined;                            ///< By atom: where a loop through negation leaves it open
};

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

/// Lists the worlds of positive probability. A choice is made only once one of its rules may fire: where none
/// can, its outcomes are alike and count as one world. So a Bayesian network has a world for each joint
/// value, and not one for each outcome of each row.
class WorldLister {
 public:
  explicit WorldLister(const Ground& ground) : ground_(ground), heads_(ground.choices.size(), unmade) {}

  std::vector<Batch> run() && {
    choose({}, std::vector<char>(ground_.atoms.size()), 1);
    return std::move(batches_);
  }

 private:
  static constexpr std::size_t unmade = -1;

  /// Makes the choices that are `due` in every way, and then those that this makes due.
  void choose(std::span<const std::size_t> due, const std::vector<char>& possible, double weight) {
    if (due.empty()) {
      if (std::ranges::count(heads_, unmade) == 0) return add_world(weight);
      std::vector<char> wider = possible;
      const std::vector<std::size_t> next = widen(wider);
      return next.empty() ? add_world(weight) : choose(next, wider, weight);
    }
    const std::vector<double>& probabilities = ground_.choices[due[0]].probabilities;
    for (std::size_t& head = heads_[due[0]] = 0; head < probabilities.size(); ++head) {
      if (probabilities[head] > 0) choose(due.subspan(1), possible, weight * probabilities[head]);
    }
    heads_[due[0]] = unmade;
  }

  /// Adds the atoms that the choices so far would derive if every negation held. Returns the choices now due.
  std::vector<std::size_t> widen(std::vector<char>& possible) const {
    std::vector<std::size_t> due;
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (const Ground::Rule& rule : ground_.rules) {
        const std::size_t head = rule.outcome ? heads_[rule.outcome->choice] : 0;
        if (rule.outcome && head != unmade && head != rule.outcome->head) continue;
        if (!std::ranges::all_of(rule.positive, [&](std::size_t atom) { return possible[atom]; })) continue;
        if (head != unmade) {
          has_grown |= std::exchange(possible[rule.head], 1) == 0;
        } else if (std::ranges::count(due, rule.outcome->choice) == 0) {
          due.push_back(rule.outcome->choice);
        }
      }
    }
    return due;
  }

  void add_world(double weight) {
    if (batches_.empty() || batches_.back().weights.size() == batch_size) {
      if (batches_.size() * batch_size == max_worlds) throw Declined("too many worlds");
      batches_.emplace_back();
      for (const Ground::Choice& choice : ground_.choices)
        batches_.back().chosen.emplace_back(choice.probabilities.size());
    }
    Batch& batch = batches_.back();
    for (std::size_t choice = 0; choice < heads_.size(); ++choice) {
      if (heads_[choice] != unmade)
        batch.chosen[choice][heads_[choice]] |= WorldSet{1} << batch.weights.size();
    }
    batch.weights.push_back(weight);
  }

  const Ground& ground_;
  std::vector<std::size_t> heads_;  ///< By choice
  std::vector<Batch> batches_;
};

struct Totals {
  std::vector<double> answers;       ///< Each together with the evidence
  std::vector<double> observations;  ///< Each alone
  double evidence = 0;
  double undefined = 0;  ///< Outside the worlds that the evidence rules out, which the engine need not reach
};

Totals add_up(const Ground& ground, std::optional<unsigned> depth) {
  Totals totals{std::vector<double>(ground.queries.size()), std::vector<double>(ground.evidence.size())};
  for (Batch& batch : WorldLister(ground).run()) {
    evaluate(ground, depth, batch);
    WorldSet observed = ~WorldSet{0};
    WorldSet ruled_out = 0;
    WorldSet undefined = 0;
    for (std::size_t index = 0; index < ground.evidence.size(); ++index) {
      const Ground::Root& root = ground.evidence[index];
      observed &= batch.where(root);
      ruled_out |= ~batch.where(root) & ~batch.undefined[root.atom];
      undefined |= batch.undefined[root.atom];
      totals.observations[index] += batch.weight_of(batch.where(root));
    }
    totals.evidence += batch.weight_of(observed);
    for (std::size_t index = 0; index < ground.queries.size(); ++index) {
      totals.answers[index] += batch.weight_of(observed & batch.where(ground.queries[index]));
      undefined |= batch.undefined[ground.queries[index].atom];
    }
    totals.undefined += batch.weight_of(undefined & ~ruled_out);
  }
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
