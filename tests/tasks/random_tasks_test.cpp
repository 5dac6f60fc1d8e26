// The other questions on random programs, against their definitions.
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include <gtest/gtest.h>

#include "maybelog/maybelog.hpp"
#include "oracle/generator.hpp"
#include "oracle/random.hpp"
#include "oracle/search.hpp"
#include "oracle/text.hpp"
#include "tasks/enumeration.hpp"

namespace maybelog::oracle {
namespace {

using Answered = std::set<std::string>;

struct Trial {
  Clauses clauses;
  Ground ground;
  std::vector<World> worlds;
  Options options;
};

/// `check` may decline a program, but not most of them.
void check_programs(double share, const std::function<void(Trial&)>& check) {
  const Seeds seeds = Seeds::from_environment(share);
  std::size_t checked = 0;
  for (std::uint64_t seed = seeds.first; seed < seeds.first + seeds.count && !testing::Test::HasFailure();
       ++seed) {
    Generated generated = generate(seed);
    if (!generated.solved.errors.empty() || generated.solved.depth) continue;
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + generated.solved.text);
    try {
      Trial trial{std::move(generated.clauses)};
      trial.ground = ground(trial.clauses);
      trial.worlds = list_worlds(trial.ground);
      trial.options = {.seed = seed, .threads = 1};
      check(trial);
      ++checked;
    } catch (const Declined&) {
    } catch (const Error& error) {
      ADD_FAILURE() << error.what();
    }
  }
  EXPECT_GE(checked, seeds.count / 4);
}

/// The probability of each set of answers together with the evidence.
std::map<Answered, double> joint_of(const Trial& trial) {
  std::map<Answered, double> joint;
  for (const World& world : trial.worlds) {
    if (world.agrees) joint[world.answers] += weight_of(world, trial.ground);
  }
  return joint;
}

/// Ties may go either way, so the result must only have the best score, and be worth what it says.
void expect_best(const Optimum& found, const std::map<Answered, double>& scores) {
  const double best =
      std::ranges::max_element(scores, {}, [](const auto& entry) { return entry.second; })->second;
  const auto own = scores.find(Answered(found.true_atoms.begin(), found.true_atoms.end()));
  EXPECT_EQ(found.kind, Kind::exact);
  EXPECT_NEAR(found.log_probability.value(), std::log(best), 1e-9);
  ASSERT_NE(own, scores.end());
  EXPECT_NEAR(std::log(own->second), std::log(best), 1e-9);
}

TEST(RandomTasks, TheMostProbableWorldIsThatOfEnumeration) {
  check_programs(0.25, [](const Trial& trial) {
    std::map<Answered, double> best;
    for (const World& world : trial.worlds) {
      if (world.agrees)
        best[world.answers] = std::max(best[world.answers], weight_of(world, trial.ground, world.is_tossed));
    }
    expect_best(Program(print(trial.clauses)).mpe({}, trial.options), best);
  });
}

TEST(RandomTasks, TheMostProbableValuesAreThoseOfEnumeration) {
  check_programs(0.25, [](const Trial& trial) {
    expect_best(Program(print(trial.clauses)).map({}, trial.options), joint_of(trial));
  });
}

// By the Chernoff bound, a right sampler passes each of these checks but for a chance of 2 / e^20.
void expect_fit(const Samples& samples, const std::map<Answered, double>& joint) {
  std::map<Answered, double> shares;
  const auto count = static_cast<double>(samples.worlds.size());
  for (const std::vector<std::uint32_t>& world : samples.worlds) {
    Answered answers;
    for (const std::uint32_t position : world) answers.insert(samples.atoms[position]);
    ASSERT_TRUE(joint.contains(answers) && joint.at(answers) > 0);
    shares[answers] += 1 / count;
  }
  double evidence = 0;
  for (const auto& entry : joint) evidence += entry.second;
  const auto part = [](double seen, double expected) {
    return seen < 1e-9 ? 0 : seen * std::log(seen / expected);
  };
  for (const auto& [answers, weight] : joint) {
    const double share = shares[answers];
    EXPECT_LT(count * (part(share, weight / evidence) + part(1 - share, 1 - weight / evidence)), 20);
  }
}

TEST(RandomTasks, SamplesFitTheJointDistribution) {
  check_programs(0.1, [](const Trial& trial) {
    constexpr std::size_t count = 2000;
    const Samples samples = Program(print(trial.clauses)).sample(count, {}, trial.options);
    ASSERT_EQ(samples.worlds.size(), count);
    expect_fit(samples, joint_of(trial));
  });
}

// The added query has no end in the model of all worlds, and holds in each.
TEST(RandomTasks, WorldsThatAreDerivedAloneFitToo) {
  check_programs(0.03, [](const Trial& trial) {
    if (print(trial.clauses).find("evidence(") != std::string::npos) throw Declined("evidence");
    const std::string endless =
        "0.9::halts(N). ends(N) :- halts(N). ends(N) :- \\+halts(N), M is N+1, ends(M). query(ends(0)).";
    std::map<Answered, double> joint;
    for (const auto& [answers, weight] : joint_of(trial)) {
      Answered more = answers;
      more.insert("ends(0)");
      joint[more] = weight;
    }
    expect_fit(Program(print(trial.clauses) + endless).sample(300, {}, trial.options), joint);
  });
}

/// Turns some probabilistic facts into decisions, and says by choice which they are.
std::vector<bool> make_decisions(Trial& trial, Random& random) {
  std::vector<bool> is_decision;
  for (const Ground::Choice& choice : trial.ground.choices) {
    Clause& clause = trial.clauses[choice.clause];
    const auto is_ground = [](const Head& head) { return head.atom.is_ground(); };
    is_decision.push_back(clause.body.empty() && std::ranges::all_of(clause.heads, is_ground) &&
                          random.percent(50));
    for (Head& head : clause.heads) head.probability = is_decision.back() ? Term{"?"} : head.probability;
  }
  return is_decision;
}

TEST(RandomTasks, DecisionsAreThoseOfEnumeration) {
  check_programs(0.25, [](Trial& trial) {
    Random random(trial.options.seed);
    const std::vector<bool> is_decision = make_decisions(trial, random);
    std::vector<bool> is_chance = is_decision;
    is_chance.flip();
    std::map<std::string, long> utilities;
    for (const Ground::Root& query : trial.ground.queries)
      utilities[query.text] = static_cast<long>(random.below(21)) - 10;
    std::string text = print(trial.clauses);
    for (const auto& [goal, utility] : utilities)
      text += "utility(" + goal + "," + std::to_string(utility) + ").\n";
    SCOPED_TRACE(text);

    struct Plan {
      double evidence = 0;
      double utility = 0;
    };
    std::map<std::vector<std::size_t>, Plan> plans;
    for (const World& world : trial.worlds) {
      std::vector<std::size_t> taken;
      bool takes_one = true;
      for (std::size_t choice = 0; choice < is_decision.size(); ++choice) {
        const std::size_t none = trial.ground.choices[choice].probabilities.size() - 1;
        if (is_decision[choice]) taken.push_back(world.heads[choice]);
        takes_one = takes_one && !(is_decision[choice] && none > 1 && world.heads[choice] == none);
      }
      const double weight = weight_of(world, trial.ground, is_chance);
      if (!takes_one || !world.agrees || weight < 1e-14) continue;
      plans[taken].evidence += weight;
      for (const std::string& goal : world.answers)
        plans[taken].utility += weight * static_cast<double>(utilities[goal]);
    }
    if (plans.empty()) throw Declined("the evidence needs none of a choice");
    double best = -HUGE_VAL;
    for (const auto& [taken, plan] : plans) best = std::max(best, plan.utility / plan.evidence);
    const Optimum found = Program(text).decide(trial.options);
    EXPECT_EQ(found.kind, Kind::exact);
    EXPECT_NEAR(found.utility.value(), best, 1e-8);
  });
}

/// Draws worlds that agree with the evidence, and hides some of their queries.
std::vector<Examples::Observed> draw_examples(const Trial& trial, Random& random) {
  std::vector<const World*> possible;
  for (const World& world : trial.worlds) {
    if (world.agrees && weight_of(world, trial.ground) > 1e-9) possible.push_back(&world);
  }
  if (possible.empty() || trial.ground.queries.empty()) throw Declined("nothing to observe");
  std::vector<Examples::Observed> examples(random.between(1, 30));
  const std::size_t seen = random.pick({50, 100});
  for (Examples::Observed& example : examples) {
    const World& world = *random.pick(possible);
    for (const Ground::Root& query : trial.ground.queries) {
      if (example.empty() || random.percent(seen)) example.emplace_back(query.text, world.shows(query));
    }
  }
  return examples;
}

double log_likelihood_of(const std::vector<Examples::Observed>& examples, const Trial& trial) {
  const std::map<Answered, double> joint = joint_of(trial);
  double sum = 0;
  for (const Examples::Observed& example : examples) {
    double likelihood = 0;
    for (const auto& entry : joint) {
      const auto agrees = [&](const auto& seen) { return entry.first.contains(seen.first) == seen.second; };
      likelihood += std::ranges::all_of(example, agrees) ? entry.second : 0;
    }
    sum += std::log(likelihood);
  }
  return sum;
}

/// Gives every choice of the clause these probabilities.
void set_probabilities(Trial& trial, std::size_t clause, std::vector<double> values) {
  double rest = 1;
  for (const double value : values) rest -= value;
  values.push_back(std::max(rest, 0.0));
  for (Ground::Choice& choice : trial.ground.choices) {
    if (choice.clause == clause) choice.probabilities = values;
  }
}

TEST(RandomTasks, LearningClimbsToAPeakOfTheLikelihood) {
  check_programs(0.1, [](Trial& trial) {
    Random random(trial.options.seed);
    const std::vector<Examples::Observed> examples = draw_examples(trial, random);
    std::vector<std::size_t> learnable;
    for (std::size_t at = 0; at < trial.clauses.size(); ++at) {
      std::vector<Head>& heads = trial.clauses[at].heads;
      const auto is_fixed = [](const Head& head) {
        return head.probability && head.probability->is_ground();
      };
      if (!std::ranges::all_of(heads, is_fixed) || random.percent(25)) continue;
      for (Head& head : heads) head.probability = Term{"t", {Term{"_"}}};
      learnable.push_back(at);
    }
    if (learnable.empty()) throw Declined("nothing to learn");
    SCOPED_TRACE(print(trial.clauses));
    const Learnt learnt = Program(print(trial.clauses)).learn({.observed = examples}, trial.options);
    EXPECT_TRUE(std::ranges::is_sorted(learnt.history));
    ASSERT_EQ(learnt.parameters.size(), learnable.size());
    for (std::size_t at = 0; at < learnable.size(); ++at)
      set_probabilities(trial, learnable[at], learnt.parameters[at].probabilities);
    EXPECT_NEAR(learnt.log_likelihood, log_likelihood_of(examples, trial), 1e-7);
    EXPECT_NO_THROW(Program(learnt.program).answer(trial.options));

    // A small step of any clause towards any of its outcomes gains next to nothing.
    for (std::size_t at = 0; at < learnable.size(); ++at) {
      const std::vector<double>& values = learnt.parameters[at].probabilities;
      for (std::size_t outcome = 0; outcome <= values.size(); ++outcome) {
        constexpr double step = 1e-3;
        std::vector<double> moved = values;
        for (std::size_t head = 0; head < moved.size(); ++head)
          moved[head] += step * ((head == outcome ? 1 : 0) - moved[head]);
        set_probabilities(trial, learnable[at], moved);
        EXPECT_LT(log_likelihood_of(examples, trial), learnt.log_likelihood + 1e-5)
            << "clause " << learnable[at];
      }
      set_probabilities(trial, learnable[at], values);
    }
  });
}

}  // namespace
}  // namespace maybelog::oracle
