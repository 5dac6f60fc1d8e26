// Under Prolog's left-to-right reading, `p(X) :- \+ q(X), r(X)` means one thing for p(a) and another for
// p(X). Such a predicate is "sensitive", and gets a copy for each adornment with which it is called.
#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "program/schedule.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

std::vector<bool> find_sensitive(const RuleSet& rules) {
  std::vector<std::uint32_t> seeds;
  std::vector<Graph::Edge> callers;
  for (const Rule& rule : rules.rules) {
    walk_from_the_left(rule, {}, [&](std::size_t position, const Bindings& bindings) {
      const Atom& atom = rule.body[position];
      if (is_bound(bindings.adornment(atom)) || atom.waits) return;
      if (atom.negated) seeds.push_back(index_of(rule.head.predicate));
      callers.emplace_back(index_of(atom.predicate), index_of(rule.head.predicate));
    });
  }
  return reachable(Graph(rules.predicates.size(), callers), seeds);
}

class Scoper {
 public:
  Scoper(RuleSet& rules, Context& context)
      : rules_(rules),
        context_(context),
        sensitive_(find_sensitive(rules)),
        by_head_(rules.rules_by_head()) {}

  void run() {
    written_ = std::exchange(rules_.rules, {});
    for (auto* requests : {&rules_.queries, &rules_.evidence}) {
      for (Request& request : *requests) {
        request.predicate = version({request.predicate, Adornment(request.shown.arity, 'f'), false});
      }
    }
    for (const PredicateId whole : rules_.whole)
      version({whole, Adornment(rules_[whole].signature.arity, 'f'), false});
    for (std::size_t next = 0; next < pending_.size(); ++next) {
      const Call call = pending_[next];
      for (const std::uint32_t rule : by_head_.targets(index_of(call.predicate)))
        add_rule(written_[rule], call);
    }
  }

 private:
  struct Call {
    PredicateId predicate;
    Adornment adornment;
    bool is_negated;  // Then the free arguments are local to it, and leave its head

    auto operator<=>(const Call&) const = default;
  };

  PredicateId version(Call call) {
    const bool drops_arguments = call.is_negated && !is_bound(call.adornment);
    const bool is_copy = drops_arguments || sensitive_[index_of(call.predicate)];
    if (!is_copy) call = {call.predicate, Adornment(call.adornment.size(), 'f'), false};
    const auto [entry, is_new] = versions_.try_emplace(call, call.predicate);
    if (!is_new) return entry->second;
    if (is_copy) {
      const Predicate original = rules_[call.predicate];
      const std::size_t arity =
          call.is_negated ? std::ranges::count(call.adornment, 'b') : call.adornment.size();
      entry->second = rules_.add_predicate(original.role, original.signature.name, arity);
    }
    pending_.push_back(call);
    return entry->second;
  }

  void add_rule(const Rule& written, const Call& call) {
    context_.budget.check();
    Rule rule = written;
    rule.head.predicate = versions_.at(call);
    if (call.is_negated) rule.head.arguments = bound_arguments(rule.head, call.adornment);
    const auto scope = [&](std::size_t position, const Bindings& bindings) {
      Atom& atom = rule.body[position];
      const Adornment adornment =
          atom.waits ? Adornment(atom.arguments.size(), 'b') : bindings.adornment(atom);
      if (const Atom* equation = atom.negated && bindings.can_run(atom) ? equation_behind(atom) : nullptr) {
        atom = {{}, equation->arguments, equation->location, Builtin::identical, true};
        return;
      }
      atom.predicate = version({atom.predicate, adornment, atom.negated});
      if (!atom.negated) return;
      if (atom.hides_pattern && adornment[0] == 'f') warn_of_unseen_pattern(written, atom.arguments[0]);
      if (!atom.waits && rules_[call.predicate].has_lineage())
        warn_of_late_binding(written, position, bindings);
      atom.arguments = bound_arguments(atom, adornment);
    };
    walk_from_the_left(written, Bindings(written.head, call.adornment), scope);
    rules_.rules.push_back(std::move(rule));
  }

  /// The equation that the atom only names, if it does. With its values known, that is a mere comparison.
  const Atom* equation_behind(const Atom& atom) const {
    const auto positions = by_head_.targets(index_of(atom.predicate));
    if (positions.size() != 1) return nullptr;
    const Rule& rule = written_[positions[0]];
    if (rule.toss || rule.height > 0 || rule.body.size() != 1 || rule.body[0].builtin != Builtin::unify ||
        !std::ranges::equal(rule.head.arguments, atom.arguments, same_argument)) {
      return nullptr;
    }
    const Bindings bindings(atom, Adornment(atom.arguments.size(), 'b'));
    return bindings.adornment(rule.body[0]) == "bb" ? rule.body.data() : nullptr;
  }

  void warn_of_unseen_pattern(const Rule& rule, const Term& variable) {
    context_.notes.warn(
        variable.location.place(),
        fmt::format("the variable {} is not wholly bound yet, so memberchk/2 gives it the first element",
                    rule.clause->variable_names[index_of(variable.variable)]),
        "to look for a pattern, write it in the call, as in memberchk(key-V,List)");
  }

  void warn_of_late_binding(const Rule& rule, std::size_t position, const Bindings& bindings) {
    for (const Term& argument : rule.body[position].arguments) {
      if (bindings.has(argument)) continue;
      Bindings later;
      for (const Atom& atom : std::span(rule.body).subspan(position + 1)) {
        if (atom.binds()) later.bind(atom);
      }
      if (!later.has(argument)) continue;
      const std::string& name = rule.clause->variable_names[index_of(argument.variable)];
      context_.notes.warn(
          argument.location.place(),
          fmt::format("the variable {0} is not bound yet, so this negation means \"for no value of {0}\"",
                      name),
          fmt::format("to test each value, move the negation after the goal that binds {}", name));
    }
  }

  RuleSet& rules_;
  Context& context_;
  std::vector<bool> sensitive_;
  Graph by_head_;
  std::vector<Rule> written_;
  std::map<Call, PredicateId> versions_;
  std::vector<Call> pending_;
};

}  // namespace

void scope_negations(RuleSet& rules, Context& context) {
  const auto has_negation = [](const Rule& rule) {
    return std::ranges::any_of(rule.body, &Atom::is_negation);
  };
  if (std::ranges::any_of(rules.rules, has_negation)) Scoper(rules, context).run();
}

}  // namespace maybelog::rewrite
