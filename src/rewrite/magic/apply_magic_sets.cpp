// Magic sets. A guard predicate for each adorned call holds the arguments with which it is made, and each
// rule gets a copy that runs only for those. The copies all derive into the one predicate, so a fact has one
// OR in the lineage however it was asked for. Guards are certain, and stay out of the lineage.
#include <algorithm>
#include <limits>
#include <map>

#include "rewrite/magic/modes.hpp"
#include "rewrite/magic/sizes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

/// A predicate is derived whole if the calls would cover this share of its keys, and it is no larger than
/// `whole_size_factor` times their number: a wrong guess then costs a constant factor, never an explosion.
constexpr double whole_key_share = 0.1;
constexpr double whole_size_factor = 16;
/// Guards repeat the atoms to the left of a call. Beyond this many, their result is stored instead.
constexpr std::size_t max_prefix = 16;

/// What stays the same while the rules are guarded again and again.
struct Analysis {
  const RuleSet& rules;
  const Graph& by_head;
  Modes& modes;
  const Sizes& sizes;
  bool everywhere;
};

class Guarder {
 public:
  /// `whole` marks the predicates known to be needed whole, and gains those found to be.
  Guarder(const Analysis& analysis, std::vector<bool>& whole, Context& context)
      : in_(analysis), whole_(whole), context_(context), is_started_(whole.size()) {
    out_.predicates = in_.rules.predicates;
  }

  /// Only the predicates, rules and negations of the result are filled in.
  RuleSet run() {
    for (const auto* requests : {&in_.rules.queries, &in_.rules.evidence}) {
      for (const Request& request : *requests) {
        if (!request.is_resolved) demand_whole(request.predicate);
      }
    }
    for (const PredicateId predicate : in_.rules.whole) demand_whole(predicate);
    for (std::size_t next = 0; next < pending_.size(); ++next) {
      const Demand demand = pending_[next];
      for (const std::uint32_t rule : in_.by_head.targets(index_of(demand.predicate))) {
        context_.budget.check();
        guard_rule(in_.rules.rules[rule], demand);
      }
    }
    return std::move(out_);
  }

  /// Whether some predicate got guarded copies before it turned out to be needed whole.
  bool has_needless_copies() const {
    return std::ranges::any_of(
        pending_, [&](const Demand& each) { return each.guard && whole_[index_of(each.predicate)]; });
  }

 private:
  struct Demand {
    PredicateId predicate;
    Adornment adornment;
    std::optional<PredicateId> guard;
  };

  /// The part of a body that has been ordered.
  struct Prefix {
    std::vector<Atom> atoms;    // What binds the variables so far
    std::vector<Atom> settled;  // Atoms that a stored result has replaced there, but that the lineage needs
  };

  void demand_whole(PredicateId predicate) {
    if (is_started_[index_of(predicate)]) return;
    is_started_[index_of(predicate)] = whole_[index_of(predicate)] = true;
    pending_.push_back({predicate, Adornment(in_.rules[predicate].signature.arity, 'f'), std::nullopt});
  }

  PredicateId add_guard(PredicateId served, std::size_t arity) {
    return out_.add_predicate(Role::guard, in_.rules[served].signature.name, arity);
  }

  void demand(const Atom& call, const Adornment& adornment, const std::vector<Atom>& context,
              const Rule& caller) {
    const auto [entry, is_new] = guards_.try_emplace({call.predicate, adornment});
    if (is_new) {
      entry->second = add_guard(call.predicate, std::ranges::count(adornment, 'b'));
      pending_.push_back({call.predicate, adornment, entry->second});
    }
    const Atom guard{entry->second, bound_arguments(call, adornment), call.location};
    const bool repeats_callers_guard =
        !context.empty() && !context[0].is_builtin() && same_atom(context[0], guard);
    if (!repeats_callers_guard) out_.rules.push_back({guard, context, caller.clause});
  }

  bool is_better_whole(const Atom& call, const Adornment& adornment, const JoinSize* caller_size) const {
    if (whole_[index_of(call.predicate)]) return true;
    if (in_.modes.is_procedural(call.predicate)) return is_free(adornment) && caller_size != nullptr;
    if (!in_.everywhere) return true;
    if (caller_size == nullptr) return false;
    if (is_free(adornment)) return true;
    if (caller_size->is_anchored() || std::ranges::any_of(call.arguments, &Term::is_constant)) return false;
    const double calls = caller_size->combinations(call, adornment);
    return calls >= whole_key_share * in_.sizes.keys(call.predicate, adornment) &&
           calls * whole_size_factor >= in_.sizes.rows(call.predicate);
  }

  std::optional<Offer> appraise(const Atom& atom, const Adornment& adornment) const {
    if (!in_.modes.can_call(atom.predicate, adornment)) return std::nullopt;
    if (in_.modes.is_procedural(atom.predicate)) return Offer{.keeps_place = true};
    if (atom.negated) return Offer{std::numeric_limits<double>::max()};
    // Tests go first, those on tables before those that make demands; atoms with nothing bound go last.
    const bool is_given = in_.rules[atom.predicate].role == Role::given;
    if (is_bound(adornment)) return Offer{is_given ? -2.0 : -1.0};
    constexpr double unbound_penalty = 1e20;
    const double fanout = in_.sizes.fanout(atom.predicate, adornment);
    return Offer{is_free(adornment) && !in_.sizes.is_anchored(atom) ? (fanout + 1) * unbound_penalty
                                                                    : fanout};
  }

  void guard_rule(Rule rule, const Demand& demand) {
    if (rule.extends_closure && demand.adornment == "fb")
      std::swap(rule.body[0].predicate, rule.body[1].predicate);
    Prefix prefix;
    if (demand.guard)
      prefix.atoms.push_back(
          {*demand.guard, bound_arguments(rule.head, demand.adornment), rule.head.location});
    Schedule schedule(rule, Bindings(rule.head, demand.adornment));
    JoinSize size(in_.sizes, rule);
    const auto appraise_at = [&](std::size_t at) {
      return appraise(rule.body[at], schedule.adornment_at(at));
    };

    while (const auto next = schedule.choose(appraise_at)) {
      const Atom& atom = rule.body[*next];
      const Adornment adornment = schedule.adornment_at(*next);
      const bool has_rules = !atom.is_builtin() && !in_.by_head.targets(index_of(atom.predicate)).empty();
      if (has_rules || atom.is_negation()) store_if_costly(prefix, rule, schedule.bindings());
      if (has_rules && is_better_whole(atom, adornment, demand.guard ? nullptr : &size)) {
        demand_whole(atom.predicate);
      } else if (has_rules) {
        this->demand(atom, adornment, prefix.atoms, rule);
      }
      size.join(atom, adornment);
      prefix.atoms.push_back(atom.is_negation() ? ask_absence(atom, prefix.atoms, rule) : atom);
      schedule.run(*next);
    }
    prefix.atoms.insert(prefix.atoms.end(), prefix.settled.begin(), prefix.settled.end());
    rule.body = std::move(prefix.atoms);
    rule.guard = demand.guard;
    out_.rules.push_back(std::move(rule));
  }

  /// Stores the values of the prefix (a supplementary predicate). A join cannot run `S is T-1` backwards, so
  /// without this each new fact about S would be tried against every T.
  void store_if_costly(Prefix& prefix, const Rule& rule, const Bindings& bindings) {
    if (prefix.atoms.size() <= max_prefix && std::ranges::none_of(prefix.atoms, makes_values)) return;
    std::vector<Term> variables = bindings.variables();
    const Atom stored{add_guard(rule.head.predicate, variables.size()), std::move(variables),
                      rule.head.location};
    for (const Atom& atom : prefix.atoms) {
      if (atom.is_positive() && out_[atom.predicate].has_lineage()) prefix.settled.push_back(atom);
    }
    out_.rules.push_back({stored, std::exchange(prefix.atoms, {stored}), rule.clause});
  }

  Atom ask_absence(Atom atom, const std::vector<Atom>& context, const Rule& caller) {
    const auto [entry, is_new] = negations_.try_emplace(atom.predicate, out_.negations.size());
    if (is_new) out_.add_negation(atom.predicate);
    const Negation& negation = out_.negations[entry->second];
    out_.rules.push_back({{negation.asked, atom.arguments, atom.location}, context, caller.clause});
    atom.predicate = negation.absent;
    atom.negated = false;
    return atom;
  }

  const Analysis& in_;
  std::vector<bool>& whole_;
  Context& context_;
  RuleSet out_;
  std::vector<bool> is_started_;
  std::vector<Demand> pending_;
  std::map<std::pair<PredicateId, Adornment>, PredicateId> guards_;
  std::map<PredicateId, std::size_t> negations_;
};

}  // namespace

void apply_magic_sets(RuleSet& rules, const Database& database, bool everywhere, Context& context) {
  const Graph by_head = rules.rules_by_head();
  Modes modes(rules, by_head, context);
  const Sizes sizes(rules, database, context.budget);
  const Analysis analysis{rules, by_head, modes, sizes, everywhere};
  std::vector<bool> whole(rules.predicates.size());
  while (true) {
    Guarder guarder(analysis, whole, context);
    RuleSet guarded = guarder.run();
    if (guarder.has_needless_copies()) continue;
    // Ranks come from the rules as they were: guards join strata that have no cycle through negation.
    rank_negations(guarded.negations, rules);
    rules.predicates = std::move(guarded.predicates);
    rules.rules = std::move(guarded.rules);
    rules.negations = std::move(guarded.negations);
    return;
  }
}

}  // namespace maybelog::rewrite
