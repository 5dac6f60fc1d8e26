#include "programs/trial.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "count/methods.hpp"
#include "engine/run.hpp"
#include "maybelog/error.hpp"
#include "programs/saved_facts.hpp"

namespace maybelog::programs {
namespace {

/// The work allowed to a run that may never end: to a method on each answer, and to growing trees. Each takes
/// some tens of milliseconds.
constexpr double patience = 2e6;
constexpr std::size_t max_tree_steps = 30'000;
/// So small that an estimate which misses is a fault, even in a million runs.
constexpr double negligible_delta = 1e-10;
constexpr unsigned several_threads = 3;

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// Trees may explode. A forced method may search long for a way to do what does not suit it, and a forced
/// sampler may wait for ever for rare evidence.
bool may_stop(const Case& tried, const Configuration& configuration) {
  return (tried.explodes && (configuration.options.collapse != Collapse::fact || configuration.method)) ||
         (configuration.method == count::Method::sampling && contains(tried.text, "evidence("));
}

std::optional<Fault> judge_refusal(const Case& tried, const Outcome& outcome) {
  const std::string& message = *outcome.error;
  if (tried.tolerated_error && contains(message, *tried.tolerated_error)) return {};
  if (tried.errors.empty()) {
    // The names in a cause change as a program shrinks, but seldom its first words.
    return Fault{"refused: " + outcome.error_cause.substr(0, 12), message};
  }
  for (const std::string& part : tried.errors) {
    if (!contains(message, part)) return Fault{"wrong message", fmt::format("no '{}' in\n{}", part, message)};
  }
  return {};
}

bool is_too_wide(const Answer& answer, const Options& options) {
  return answer.upper - answer.lower > options.epsilon + 1e-12;
}

/// What is wrong with an answer, if anything.
const char* flaw_of(const Answer& answer, double expected, const Options& options, bool was_stopped) {
  if (!(0 <= answer.lower && answer.lower <= answer.probability && answer.probability <= answer.upper &&
        answer.upper <= 1)) {
    return "numbers out of order";
  }
  if (answer.kind == Kind::exact) {
    if (answer.lower != answer.upper) return "exact with a gap";
    return is_close(answer.probability, expected) ? nullptr : "wrong probability";
  }
  if (answer.kind == Kind::estimate && !options.sample) return "an estimate, unasked";
  if ((expected < answer.lower && !is_close(answer.lower, expected)) ||
      (expected > answer.upper && !is_close(answer.upper, expected))) {
    return "interval misses";
  }
  return !was_stopped && is_too_wide(answer, options) ? "interval too wide" : nullptr;
}

std::optional<Fault> judge_answers(const Case& tried, const Options& options, const Outcome& outcome) {
  std::set<std::string> listed;
  for (const Answer& answer : outcome.answers) {
    if (!listed.insert(answer.atom).second) return Fault{"listed twice", answer.atom};
    const auto found = tried.answers.find(answer.atom);
    const double expected = found == tried.answers.end() ? 0 : found->second;
    if (const char* flaw = flaw_of(answer, expected, options, outcome.was_stopped)) {
      return Fault{flaw, fmt::format("{} is {} in [{}, {}], and should be {}", answer.atom,
                                     answer.probability, answer.lower, answer.upper, expected)};
    }
  }
  for (const auto& [atom, probability] : tried.answers) {
    if (!outcome.was_stopped && !listed.contains(atom)) return Fault{"missing answer", atom};
  }
  return {};
}

bool is_identical(const Answer& left, const Answer& right) {
  const bool are_exact = left.kind == Kind::exact && right.kind == Kind::exact;
  return left.atom == right.atom && (!are_exact || left.probability == right.probability);
}

}  // namespace

std::string Configuration::describe() const {
  std::string text = fmt::format("--threads {}", options.threads);
  if (options.collapse == Collapse::none) text += " --collapse none";
  if (options.collapse == Collapse::node)
    text += fmt::format(" --collapse node --threshold {}", options.threshold);
  if (!options.magic) text += " --no-magic";
  if (options.epsilon > 0) text += fmt::format(" --epsilon {}", options.epsilon);
  if (options.sample) text += fmt::format(" --sample --delta {} --seed {}", options.delta, options.seed);
  if (options.best) text += fmt::format(" --best {}", *options.best);
  if (options.above) text += fmt::format(" --above {}", *options.above);
  if (method) text += fmt::format(", forcing {}", count::name_of(*method));
  if (records_backwards) text += ", recording backwards";
  if (is_saved) text += ", from a saved database";
  if (forced_cuts > 0) text += ", in slices";
  return text;
}

std::vector<Configuration> ways_to_reason() {
  std::vector<Configuration> ways;
  for (const bool magic : {true, false}) {
    ways.push_back({{.magic = magic, .threads = 1}});
    ways.push_back({.options = {.magic = magic, .threads = 1}, .records_backwards = true});
    ways.push_back({{.collapse = Collapse::none, .magic = magic, .threads = 1}});
    for (const unsigned threshold : {1, 2, 10}) {
      ways.push_back({{.collapse = Collapse::node, .threshold = threshold, .magic = magic, .threads = 1}});
    }
  }
  ways.push_back({.options = {.threads = 1}, .is_saved = true});
  ways.push_back({.options = {.threads = 1}, .forced_cuts = 1});
  ways.push_back({.options = {.threads = 1}, .is_saved = true, .forced_cuts = 3});
  return ways;
}

std::vector<count::Method> all_methods() {
  std::set<count::Method> methods{count::Method::shapes};  // It runs before the scheduler, and so has no row.
  for (const count::Strategy& strategy : count::strategies())
    methods.insert(count::family_of(strategy.method));
  return {methods.begin(), methods.end()};
}

std::vector<Configuration> ways_to_force(count::Method method) {
  if (method == count::Method::sampling)
    return {{{.epsilon = 0.2, .sample = true, .delta = negligible_delta, .threads = 1}, method}};
  const auto is_inexact = [&](const count::Strategy& each) {
    return each.method == method && !each.is_exact();
  };
  if (std::ranges::none_of(count::strategies(), is_inexact)) return {{{.threads = 1}, method}};
  std::vector<Configuration> ways;
  for (const double epsilon : {0.5, 0.05, 1e-4}) ways.push_back({{.epsilon = epsilon, .threads = 1}, method});
  return ways;
}

std::vector<Configuration> ways_to_count() {
  std::vector<Configuration> ways{{{.epsilon = 0.1, .threads = 1}}};
  for (const count::Method method : all_methods())
    std::ranges::copy(ways_to_force(method), std::back_inserter(ways));
  return ways;
}

Configuration combine(const Configuration& reasoning, Configuration counting) {
  counting.options.collapse = reasoning.options.collapse;
  counting.options.threshold = reasoning.options.threshold;
  counting.options.magic = reasoning.options.magic;
  counting.records_backwards = reasoning.records_backwards;
  counting.is_saved = reasoning.is_saved;
  counting.forced_cuts = reasoning.forced_cuts;
  return counting;
}

Outcome run(const Case& tried, const Configuration& configuration) {
  Options options = configuration.options;
  options.depth = tried.depth;
  options.all = tried.all;

  Outcome outcome;
  Engine engine;
  try {
    engine.add_text(tried.text, tried.path);
    for (const std::string& path : tried.facts) engine.facts().catalog().add_facts(path, Header::detect);
    const Inputs inputs = engine.inputs_to_answer({}, options);
    Facts saved;
    if (configuration.is_saved) move_to_saved_database(engine, saved, options);
    Run run({inputs.clauses, inputs.allows_unknown, configuration.is_saved ? saved : inputs.facts,
             inputs.symbols, inputs.notes},
            options);
    run.forced_cuts = configuration.forced_cuts;
    run.counting.forced = configuration.method;
    if (configuration.records_backwards) run.deferral = {0, 0};
    if (may_stop(tried, configuration)) {
      run.counting.patience = patience;
      run.max_tree_steps = max_tree_steps;
    }
    const Answers answers = run.answer();
    outcome.was_stopped = answers.stopped() != Stop::none;
    for (const Answer& answer : answers) {
      outcome.answers.push_back(answer);
      // A method that runs out of patience leaves wide bounds, and reports no stop.
      outcome.was_stopped |=
          run.counting.patience && answer.kind == Kind::bounds && is_too_wide(answer, options);
    }
    for (const Statistics::Count& count : answers.statistics().counts) {
      if (configuration.method && count.name == count::name_of(*configuration.method))
        outcome.settled_as_forced += count.value;
    }
  } catch (const InputError& error) {
    outcome.error = error.what();
    outcome.error_cause = error.cause();
  }
  for (const std::string& note : engine.notes().take()) outcome.notes += note + '\n';
  return outcome;
}

bool is_close(double found, double expected) {
  // Tiny probabilities keep their relative accuracy. A zero may be what rounding leaves of a whole choice.
  return std::abs(found - expected) <= (expected > 0 ? 1e-9 * expected : 1e-14);
}

std::optional<Fault> judge(const Case& tried, const Configuration& configuration, const Outcome& outcome) {
  if (outcome.error) return judge_refusal(tried, outcome);
  if (outcome.was_stopped && !may_stop(tried, configuration)) return Fault{"stopped", "at a limit"};
  if (!tried.errors.empty()) {
    if (outcome.was_stopped) return {};
    return Fault{"not refused", "the message should contain: " + tried.errors[0]};
  }
  for (const std::string& note : tried.notes) {
    if (!contains(outcome.notes, note))
      return Fault{"missing note", fmt::format("no '{}' in\n{}", note, outcome.notes)};
  }
  return judge_answers(tried, configuration.options, outcome);
}

std::optional<Fault> check_on_any_threads(const Case& tried, Configuration configuration) {
  configuration.options.threads = 1;
  const Outcome alone = run(tried, configuration);
  if (std::optional<Fault> fault = judge(tried, configuration, alone)) return fault;
  if (alone.was_stopped) return {};

  configuration.options.threads = several_threads;
  const Outcome together = run(tried, configuration);
  if (std::optional<Fault> fault = judge(tried, configuration, together)) {
    return Fault{fault->kind + " on several threads", fault->detail};
  }
  const bool agree = alone.error == together.error &&
                     std::equal(alone.answers.begin(), alone.answers.end(), together.answers.begin(),
                                together.answers.end(), is_identical);
  if (agree || together.was_stopped) return {};
  return Fault{"threads matter", "the answers or their order differ between one thread and several"};
}

}  // namespace maybelog::programs
