#include "program/schedule.hpp"

#include <algorithm>

namespace maybelog {
namespace {

/// Offers compared for one step, which keeps the time for a generated body of thousands of atoms linear.
constexpr std::size_t max_offers = 32;

}  // namespace

std::vector<Term> bound_arguments(const Atom& atom, const Adornment& adornment) {
  assert(adornment.size() == atom.arguments.size());
  std::vector<Term> bound;
  for (std::size_t i = 0; i < adornment.size(); ++i) {
    if (adornment[i] == 'b') bound.push_back(atom.arguments[i]);
  }
  return bound;
}

Bindings::Bindings(const Atom& head, const Adornment& adornment) {
  for (const Term& argument : bound_arguments(head, adornment)) bind(argument);
}

bool Bindings::has(const Term& term) const {
  if (term.is_variable()) return has(term.variable);
  return std::ranges::all_of(term.arguments, [&](const Term& argument) { return has(argument); });
}

bool Bindings::can_run(const Atom& atom) const {
  const std::vector<Term>& arguments = atom.arguments;
  if (atom.is_positive()) return true;
  const auto is_known = [&](const Term& argument) { return has(argument); };
  switch (atom.builtin) {
    case Builtin::unify:
    case Builtin::univ:
    case Builtin::functor:
    case Builtin::procedure: return std::ranges::any_of(arguments, is_known);
    case Builtin::length:
    case Builtin::extend: return has(arguments[0]);
    case Builtin::is:
    case Builtin::arg:
    case Builtin::member:
    case Builtin::memberchk: return has(arguments[1]);
    case Builtin::between: return has(arguments[0]) && has(arguments[1]);
    default: return inspects(atom.builtin) || std::ranges::all_of(arguments, is_known);
  }
}

Adornment Bindings::adornment(const Atom& atom) const {
  Adornment adornment;
  for (const Term& argument : atom.arguments) adornment += has(argument) ? 'b' : 'f';
  return adornment;
}

std::vector<Term> Bindings::variables() const {
  std::vector<Term> variables;
  for (std::size_t variable = 0; variable < bound_.size(); ++variable) {
    if (bound_[variable]) variables.push_back(Term::of(id_at<VariableId>(variable)));
  }
  return variables;
}

void Bindings::bind(const Term& term) {
  term.for_each_variable([&](const Term& variable) {
    const std::size_t index = index_of(variable.variable);
    if (index >= bound_.size()) bound_.resize(index + 1);
    bound_[index] = true;
  });
}

void Bindings::bind(const Atom& atom) {
  for (const Term& argument : atom.arguments) bind(argument);
}

void walk_from_the_left(const Rule& rule, Bindings bindings,
                        const std::function<bool(const Atom&, const Bindings&)>& visit) {
  std::vector<const Atom*> delayed;
  const auto run = [&](const Atom* atom) { return bindings.can_run(*atom) && (bindings.bind(*atom), true); };
  for (const Atom& atom : rule.body) {
    if (!visit(atom, bindings) || !atom.binds()) continue;
    delayed.push_back(&atom);
    while (std::erase_if(delayed, run) > 0) {
    }
  }
}

Schedule::Schedule(const Rule& rule, Bindings bindings) : rule_(rule), bindings_(std::move(bindings)) {
  for (std::size_t position = rule.body.size(); position > 0; --position) waiting_.push_back(position - 1);
}

std::optional<std::size_t> Schedule::choose(const Appraise& appraise) const {
  std::optional<std::size_t> best;
  double best_cost = 0;
  std::size_t offers = 0;
  for (auto position = waiting_.rbegin(); position != waiting_.rend() && offers < max_offers; ++position) {
    const Atom& atom = rule_.body[*position];
    if (!bindings_.can_run(atom)) continue;
    if (atom.is_builtin()) {
      if (!best || !can_fault(atom.builtin)) return *position;
      continue;
    }
    const std::optional<Offer> offer = appraise(*position);
    if (!offer) continue;
    if (offer->keeps_place) return best ? best : *position;
    if (!best || offer->cost < best_cost) {
      best = *position;
      best_cost = offer->cost;
    }
    ++offers;
  }
  return best;
}

void Schedule::run(std::size_t position) {
  waiting_.erase(std::find(waiting_.rbegin(), waiting_.rend(), position).base() - 1);
  bindings_.bind(rule_.body[position]);
}

}  // namespace maybelog
