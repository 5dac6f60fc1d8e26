// The order in which a body's atoms can run. Magic sets and the join planner share it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "program/rule.hpp"

namespace maybelog {

/// For each argument of a call, `b` if it is bound and `f` if it is free.
using Adornment = std::string;

inline bool is_free(const Adornment& adornment) {
  return adornment.find('b') == Adornment::npos;
}
inline bool is_bound(const Adornment& adornment) {
  return adornment.find('f') == Adornment::npos;
}
std::vector<Term> bound_arguments(const Atom& atom, const Adornment& adornment);

/// The variables that have values at some point in a body.
class Bindings {
 public:
  Bindings() = default;
  /// Those that a call gives a head.
  Bindings(const Atom& head, const Adornment& adornment);

  bool has(VariableId variable) const {
    return index_of(variable) < bound_.size() && bound_[index_of(variable)];
  }
  bool has(const Term& term) const;
  /// False for a built-in or a negation that lacks a value it needs.
  bool can_run(const Atom& atom) const;
  Adornment adornment(const Atom& atom) const;
  std::vector<Term> variables() const;

  void bind(const Term& term);
  void bind(const Atom& atom);

 private:
  std::vector<bool> bound_;
};

/// Calls `visit` with each atom, and what Prolog would have bound on reaching it. An atom for which it
/// returns false is taken to bind nothing.
void walk_from_the_left(const Rule& rule, Bindings bindings,
                        const std::function<bool(const Atom&, const Bindings&)>& visit);

/// What it would take to run an ordinary atom next.
struct Offer {
  double cost = 0;
  /// It may fault or never end unless the goals to its left run before it and those to its right after it.
  bool keeps_place = false;
};

class Schedule {
 public:
  /// Gets a position in the body. No offer means that the atom cannot run yet.
  using Appraise = std::function<std::optional<Offer>(std::size_t)>;

  Schedule(const Rule& rule, Bindings bindings);

  const Bindings& bindings() const { return bindings_; }
  /// The positions of the atoms yet to run.
  std::vector<std::size_t> waiting() const { return {waiting_.rbegin(), waiting_.rend()}; }

  /// The best atom to run next, if any can. A built-in goes as soon as it has its values, except that one
  /// which can fault waits for the goals to its left: they may be there to protect it.
  std::optional<std::size_t> choose(const Appraise& appraise) const;
  void run(std::size_t position);
  /// Runs atoms for as long as one can.
  void run_all(const Appraise& appraise) {
    while (const auto next = choose(appraise)) run(*next);
  }
  Adornment adornment_at(std::size_t position) const { return bindings_.adornment(rule_.body[position]); }

 private:
  const Rule& rule_;
  Bindings bindings_;
  std::vector<std::size_t> waiting_;  // From right to left
};

}  // namespace maybelog
