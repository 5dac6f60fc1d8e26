// What the resolver tells the user. A fault within the library is told at the user's goal that led there.
#include <algorithm>

#include <fmt/core.h>

#include "program/print.hpp"
#include "program/schedule.hpp"
#include "reason/resolve/resolver.hpp"

namespace maybelog::reason {
namespace {

// A recursion is given up beyond any of these, each of which it reaches within seconds and a gigabyte.
constexpr std::size_t max_nested_calls = 1'000'000;
constexpr std::uint32_t max_rounds = 1'000'000;
constexpr std::size_t max_variables = 30'000'000;
constexpr std::size_t max_answers = 10'000'000;
constexpr std::uint32_t max_variables_in_answer = 2000;

}  // namespace

const Atom* Resolver::site_of(const Frame& frame, std::uint32_t position) {
  const Atom* inherited = subgoals_[frame.subgoal].site;
  return code_[frame.rule].is_internal && inherited != nullptr ? inherited : &rule_of(frame).body[position];
}

/// The first of the user's variables in the terms that is not ground. A variable that stands for a compound
/// is looked into.
const Term* Resolver::find_unbound(const Frame& frame, std::span<const Term> terms) {
  const Rule& rule = rule_of(frame);
  const std::size_t named = rule.clause != nullptr ? rule.clause->variable_names.size() : 0;
  const Term* found = nullptr;
  const auto look_at = [&](const Term& term) {
    if (found != nullptr ||
        unifier_.is_ground({unifier_.variable(index_of(term.variable)), frame.start.cells}))
      return;
    if (index_of(term.variable) < named) found = &term;
    for (const Atom& goal : rule.body) {
      if (found == nullptr && goal.builtin == Builtin::unify && same_argument(goal.arguments[0], term))
        found = find_unbound(frame, {&goal.arguments[1], 1});
    }
  };
  for (const Term& term : terms) term.for_each_variable(look_at);
  return found;
}

std::shared_ptr<const Shortfall> Resolver::unbound_in(const Frame& frame, std::span<const Term> terms) {
  const Term* variable = find_unbound(frame, terms);
  if (code_[frame.rule].is_internal) return std::make_shared<Shortfall>();
  const Clause& clause = *rule_of(frame).clause;
  Shortfall shortfall{clause.location, "a variable is unbound"};
  if (variable != nullptr) {
    shortfall = {variable->location, fmt::format("the variable {} is unbound",
                                                 clause.variable_names[index_of(variable->variable)])};
  }
  shortfall.cause += ": no goal and no caller gives it a value";
  const Subgoal& subgoal = subgoals_[frame.subgoal];
  if (subgoal.site != nullptr && subgoal.site->location.source != nullptr &&
      rules_[subgoal.predicate].role == Role::derived) {
    shortfall.hint = fmt::format("bind it in the body, or give it a value where {} calls {}",
                                 subgoal.site->location.label(),
                                 to_text(rules_[subgoal.predicate].signature, context_.symbols));
  }
  return std::make_shared<Shortfall>(std::move(shortfall));
}

// A call that cannot run is the likelier cause: built-ins may only be waiting for what it would bind.
std::shared_ptr<const Shortfall> Resolver::why_stuck(const Frame& frame) {
  const Atom& goal = rule_of(frame).body[blocker_ ? blocker_->second : frame.first_waiting];
  if (!blocker_) {
    const bool gives_first = goal.builtin == Builtin::is || goal.builtin == Builtin::member ||
                             goal.builtin == Builtin::memberchk || goal.builtin == Builtin::arg;
    return unbound_in(frame, std::span(goal.arguments).subspan(gives_first ? 1 : 0));
  }
  const Subgoal& callee = subgoals_[blocker_->first];
  if (!callee.shortfall->cause.empty() || code_[frame.rule].is_internal) return callee.shortfall;
  return std::make_shared<Shortfall>(Shortfall{
      goal.location,
      fmt::format("{} cannot run while a variable in its input is unbound: this is {}",
                  to_text(rules_[callee.predicate].signature, context_.symbols), call_text(blocker_->first)),
      "give its lists and numbers their values first"});
}

/// An answer is open because a goal's answer was, or else because no goal binds some variable of the head.
std::shared_ptr<const Shortfall> Resolver::why_open(const Frame& frame) {
  for (const ChoicePoint& choice : std::span(choices_).subspan(frame.first_choice)) {
    if (choice.kind != ChoicePoint::Kind::answers) continue;
    const auto& openness = subgoals_[choice.producer].openness;
    if (openness && !openness->cause.empty() &&
        find_unbound(frame, rule_of(frame).body[choice.position].arguments) != nullptr)
      return openness;
  }
  return unbound_in(frame, rule_of(frame).head.arguments);
}

void Resolver::fall_short(Frame& frame, std::shared_ptr<const Shortfall> shortfall) {
  while (choices_.size() > frame.first_choice) pop_choice(frame);
  frame.has_succeeded = false;
  if (rule_of(frame).is_optional) return note_unlistable(rule_of(frame));
  frame.untried = {};
  if (!subgoals_[frame.subgoal].shortfall) subgoals_[frame.subgoal].shortfall = std::move(shortfall);
}

void Resolver::note_unlistable(const Rule& rule) {
  context_.notes.add(fmt::format("--all leaves out {}, which needs values from its caller",
                                 to_text(rules_[rule.head.predicate].signature, context_.symbols)));
}

void Resolver::warn_of_late_binding(const Frame& frame, std::uint32_t position) {
  const Rule& rule = rule_of(frame);
  if (code_[frame.rule].is_internal) return;
  Bindings later;
  for (const Atom& goal : std::span(rule.body).subspan(position + 1)) {
    if (goal.binds() && !goal.is_aggregate && (goal.is_builtin() || !code_[goal.predicate].negated))
      later.bind(goal);
  }
  for (const Term& argument : rule.body[position].arguments) {
    if (!later.has(argument) ||
        !unifier_.is_variable(unifier_.walk({unifier_.intern(argument), frame.start.cells}).term))
      continue;
    const std::string& name = rule.clause->variable_names[index_of(argument.variable)];
    context_.notes.warn(
        argument.location.place(),
        fmt::format("the variable {0} is not bound yet, so this negation means \"for no value of {0}\"",
                    name),
        fmt::format("to test each value, move the negation after the goal that binds {}", name));
  }
}

void Resolver::limit_calls(const Frame& frame) {
  const bool is_deep = frames_.size() > max_nested_calls;
  if (!is_deep && unifier_.mark().cells <= max_variables) return;
  refuse_in(
      frame,
      fmt::format("this rule still makes new calls at the limit of {}, perhaps without end: the last is {}",
                  is_deep ? fmt::format("{} nested ones", max_nested_calls)
                          : fmt::format("{} variables", max_variables),
                  call_text(frame.subgoal)),
      "end the recursion with a test before the recursive call, or give it a list of known length");
}

void Resolver::limit_answers(const Frame& frame, std::uint32_t width) {
  const bool has_many = subgoals_[frame.subgoal].answers.size() > max_answers;
  if (!has_many && width <= max_variables_in_answer && frame.round <= max_rounds) return;
  const std::string limit = has_many ? fmt::format("{}", max_answers)
                            : frame.round > max_rounds
                                ? fmt::format("{} rounds", max_rounds)
                                : fmt::format("{} variables in one", max_variables_in_answer);
  refuse_in(frame,
            fmt::format("the call {} still has new answers at the limit of {}, perhaps without end",
                        call_text(frame.subgoal), limit),
            "bind more of its arguments before it, if only to a list of known length");
}

void Resolver::refuse_in(const Frame& frame, std::string cause, std::string hint) {
  const Atom* site = subgoals_[frame.subgoal].site;
  const bool is_internal = code_[frame.rule].is_internal;
  fail(!is_internal      ? rule_of(frame).clause->location
       : site != nullptr ? site->location
                         : Location{},
       std::move(cause), std::move(hint));
}

void Resolver::refuse_loop(const Frame& frame, SubgoalId callee) {
  refuse_in(
      frame,
      "a loop through an aggregate has no probability: " + call_text(callee) + " needs all its own answers",
      "no call may depend on an aggregate over itself; bind a time step or a level before the recursive "
      "call");
}

void Resolver::blame_caller(const Frame& frame, const InputError& error) {
  const Atom* site = subgoals_[frame.subgoal].site;
  if (!code_[frame.rule].is_internal || site == nullptr) throw InputError(error);
  if (site->is_aggregate) fail(site->location, error.cause(), error.hint());
  fail(site->location,
       fmt::format("in {}: {}", to_text(rules_[site->predicate].signature, context_.symbols), error.cause()),
       error.hint());
}

std::string Resolver::call_text(SubgoalId id) {
  constexpr std::size_t max_bytes = 100;
  std::string text;
  print_atom(text, rules_[subgoals_[id].predicate].signature.name, subgoals_.call_of(id), context_.symbols);
  return text.size() > max_bytes ? printable(text.substr(0, max_bytes)) + "..." : text;
}

}  // namespace maybelog::reason
