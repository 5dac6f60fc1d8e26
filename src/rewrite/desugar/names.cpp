#include "rewrite/desugar/names.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "program/print.hpp"
#include "program/spelling.hpp"
#include "rewrite/desugar/library.hpp"
#include "rewrite/meta_calls.hpp"

namespace maybelog::rewrite {
namespace {

/// As far as call/N goes in ProbLog, for a call of it that is not written out.
constexpr std::uint32_t max_call_arity = 9;
/// Longer names are not compared: nobody typed them.
constexpr std::size_t max_name_length = 200;

/// Insertions, deletions, changes and swaps of neighbours. A change of case is free.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); };
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t change = same(a[i - 1], b[j - 1]) ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

/// The candidate with the nearest name, if any is near enough to be a slip.
class Nearest {
 public:
  explicit Nearest(std::string_view name) : name_(name), distance_((name.size() + 1) / 3 + 1) {}

  void consider(std::string_view name, const std::string& shown) {
    if (std::max(name.size(), name_.size()) > max_name_length) return;
    const std::size_t distance = edit_distance(name_, name);
    if (distance >= distance_) return;
    distance_ = distance;
    shown_ = shown;
  }
  const std::string& shown() const { return shown_; }

 private:
  std::string_view name_;
  std::size_t distance_;
  std::string shown_;
};

}  // namespace

std::optional<BuiltinName> Names::builtin(const Term& call, const Clause& clause) const {
  const auto builtin = find_builtin(context_.symbols.text_of(call.symbol), call.arguments.size());
  if (builtin && is_users(call, clause)) return std::nullopt;
  return builtin;
}

PredicateId Names::predicate(const Term& call, const Clause& clause) {
  const Signature signature = signature_of(call);
  if (is_in_library(clause)) return library_predicate(signature);
  if (is_defined(signature) || clause.allows_unknown) return user_predicate(signature);
  if (needs_prolog(context_.symbols.text_of(signature.name))) {
    const bool is_cut = context_.symbols.text_of(signature.name) == "!";
    fail(call.location,
         fmt::format("{} needs real Prolog", is_cut ? "the cut (!)" : to_text(signature, context_.symbols)),
         "maybelog runs declarative programs: say what holds with rules, negation and arithmetic");
  }
  if (!library().of(signature).empty()) return library_predicate(signature);
  if (!input_.allows_unknown) refuse_unknown(call);
  return user_predicate(signature);
}

PredicateId Names::user_predicate(Signature signature) {
  const auto [entry, is_new] = user_predicates_.try_emplace(signature);
  if (is_new) {
    entry->second = rules_.add_predicate(Role::derived, signature.name, signature.arity);
    pending_.push_back({entry->second, input_.definitions.of(signature), input_.database.find(signature)});
  }
  return entry->second;
}

PredicateId Names::dispatcher() {
  if (!dispatcher_) dispatcher_ = rules_.add_predicate(Role::auxiliary, context_.symbols.text("call"), 1);
  return *dispatcher_;
}

// The clause is `call(p(X,Y)) :- p(X,Y)`.
void Names::make_callable(Signature signature, Location location) {
  std::shared_ptr<const Clause>& clause = rules_.callable[signature];
  if (clause) return;
  const Term goal = Term::compound(signature.name, first_variables(signature.arity, location), location);
  clause = std::make_shared<Clause>(Clause{{{Term::compound(context_.symbols.text("call"), {goal})}},
                                           goal_of(goal, context_.symbols),
                                           std::vector<std::string>(signature.arity, "_")});
  pending_.push_back({dispatcher(), {&dispatches_.emplace_back(Definition{clause.get(), 0}), 1}, nullptr});
}

void Names::make_rest_callable() {
  if (!allows_any_call_) return;
  const auto add = [&](std::string_view name, std::uint32_t arity) {
    make_callable({context_.symbols.text(name), arity}, {});
  };
  for (const auto* known :
       {&input_.definitions.defined(), &input_.database.signatures(), &library().defined()}) {
    for (const Signature signature : *known) make_callable(signature, {});
  }
  for (const BuiltinName& builtin : builtins()) add(builtin.name, builtin.arity);
  for (const char* name : {"true", "fail", "false"}) add(name, 0);
  for (const char* name : {"\\+", "not"}) add(name, 1);
  for (const char* name : {",", ";", "forall"}) add(name, 2);
  for (const char* name : {"findall", "all", "all_or_none", "aggregate_all"}) add(name, 3);
  for (std::uint32_t arity = 1; arity <= max_call_arity; ++arity) add("call", arity);
}

std::optional<Names::Pending> Names::next_pending() {
  if (pending_.empty()) return std::nullopt;
  const Pending next = pending_.front();
  pending_.pop_front();
  return next;
}

bool Names::is_defined(Signature signature) const {
  return !input_.definitions.of(signature).empty() || input_.database.find(signature) != nullptr;
}

bool Names::is_in_library(const Clause& clause) const {
  return rules_.library && clause.location.source == rules_.library->sources.front().get();
}

const Definitions& Names::library() {
  if (!library_) {
    rules_.library = read_library(context_);
    std::vector<const Clause*> clauses;
    for (const Clause& clause : rules_.library->clauses) clauses.push_back(&clause);
    library_.emplace(clauses, context_.symbols);
  }
  return *library_;
}

PredicateId Names::library_predicate(Signature signature) {
  const auto [entry, is_new] = library_predicates_.try_emplace(signature);
  if (is_new) {
    entry->second =
        rules_.add_predicate(library_role(context_.symbols.text_of(signature.name), signature.arity),
                             signature.name, signature.arity);
    pending_.push_back({entry->second, library().of(signature), nullptr});
  }
  return entry->second;
}

void Names::warn_of_misspelt_evidence() {
  constexpr std::string_view meant = "evidence";
  for (const Signature signature : input_.database.signatures()) {
    const std::string_view name = context_.symbols.text_of(signature.name);
    const bool is_about_as_long = name.size() + 1 >= meant.size() && name.size() <= meant.size() + 1;
    if (!is_about_as_long || user_predicates_.contains(signature) || edit_distance(name, meant) > 1) continue;
    const Table& table = *input_.database.find(signature);
    if (table.size() == 0) continue;
    const Origin origin = table.origin(0);
    context_.notes.warn(
        {std::string(context_.symbols.text_of(origin.file)), origin.line},
        fmt::format("{} is an ordinary fact, which no query uses", to_text(signature, context_.symbols)),
        "did you mean evidence?");
  }
}

void Names::refuse_unknown(const Term& call) const {
  const Symbols& symbols = context_.symbols;
  Nearest nearest(symbols.text_of(call.symbol));
  for (const auto* known :
       {&input_.definitions.defined(), &input_.database.signatures(), &library_->defined()}) {
    for (const Signature other : *known)
      nearest.consider(symbols.text_of(other.name), to_text(other, symbols));
  }
  for (const BuiltinName& builtin : builtins()) {
    if (word_length(builtin.name) > 2)
      nearest.consider(builtin.name, fmt::format("{}/{}", builtin.name, builtin.arity));
  }
  for (const std::string& table : input_.table_names) {
    // A file may be named `road (1).csv` or `road.2024.csv`.
    const std::string_view word = std::string_view(table).substr(0, table.find_first_of(" .(-"));
    const std::string shown = "the table " + table;
    nearest.consider(table, shown);
    if (word != table) nearest.consider(word, fmt::format("{} (load it with --facts {}=FILE)", shown, word));
  }
  fail(call.location, fmt::format("{} has no facts and no rules", to_text(signature_of(call), symbols)),
       nearest.shown().empty() ? "define it, load it with --facts, or let it be empty with :- unknown(fail)."
                               : fmt::format("did you mean {}?", nearest.shown()));
}

}  // namespace maybelog::rewrite
