// The copy of p for level k holds what trees of height at most k derive: its rules read level k - 1.
// That gives one OR for each fact and round, and lets magic sets look no further than the depth left.
#include <algorithm>
#include <limits>
#include <map>

#include <fmt/core.h>

#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

constexpr unsigned unbounded = std::numeric_limits<unsigned>::max();
/// The copies take about a kilobyte a rule.
constexpr std::size_t max_rules = 1'000'000;

bool adds_height(const Atom& atom) {
  return !atom.is_builtin() && !atom.only_enumerates;
}

/// For each predicate, the greatest height that one of its trees can have.
std::vector<unsigned> greatest_heights(const RuleSet& rules, const Graph& by_head) {
  const Components strata = strong_components(rules.dependencies());
  std::vector<unsigned> heights(rules.predicates.size());
  for (std::uint32_t stratum = 0; stratum < strata.size(); ++stratum) {
    unsigned height = 0;
    bool is_recursive = false;
    for (const std::uint32_t predicate : strata.members.targets(stratum)) {
      for (const std::uint32_t position : by_head.targets(predicate)) {
        const Rule& rule = rules.rules[position];
        unsigned below = 0;
        for (const Atom& atom : rule.body) {
          if (!adds_height(atom)) continue;
          is_recursive = is_recursive || strata.of_vertex[index_of(atom.predicate)] == stratum;
          below = std::max(below, heights[index_of(atom.predicate)]);
        }
        height = std::max(height, below == unbounded ? unbounded : below + rule.height);
      }
    }
    for (const std::uint32_t predicate : strata.members.targets(stratum)) {
      heights[predicate] = is_recursive && height > 0 ? unbounded : height;
    }
  }
  return heights;
}

void require_lower_bound(const RuleSet& rules, const std::vector<unsigned>& heights) {
  const auto refuse = [](Location location, const char* what) {
    fail(location, fmt::format("--depth gives a lower bound only without {}", what),
         "leave --depth out; --epsilon and --timeout give bounds for any program");
  };
  for (const Request& observation : rules.evidence) refuse(observation.location, "evidence");
  const char* const negation = "negation of derived predicates";
  for (const Request& query : rules.queries) {
    if (query.negated && heights[index_of(query.predicate)] > 0) refuse(query.location, negation);
  }
  for (const Rule& rule : rules.rules) {
    for (const Atom& atom : rule.body) {
      if (atom.is_aggregate && heights[index_of(atom.predicate)] > 0 && !rules.is_internal(rule))
        refuse(atom.location, "aggregates or subqueries over derived predicates");
      if (atom.builtin == Builtin::extend && !rules.is_internal(rule))
        refuse(atom.location, "calls of goals that are not written out");
    }
  }
  for (const Rule& rule : rules.rules) {
    for (const Atom& atom : rule.body) {
      if (adds_height(atom) && atom.negated && heights[index_of(atom.predicate)] > 0)
        refuse(atom.location, negation);
    }
  }
}

}  // namespace

void limit_depth(RuleSet& rules, unsigned depth, Context& context) {
  const Graph by_head = rules.rules_by_head();
  const std::vector<unsigned> heights = greatest_heights(rules, by_head);
  require_lower_bound(rules, heights);

  using Level = std::pair<PredicateId, unsigned>;
  std::map<Level, PredicateId> copies;
  std::vector<Level> pending;
  const auto at_level = [&](PredicateId predicate, unsigned level) {
    if (heights[index_of(predicate)] <= std::min(level, unbounded - 1)) return predicate;
    const auto [entry, is_new] =
        copies.try_emplace({predicate, level}, id_at<PredicateId>(rules.predicates.size()));
    if (is_new) {
      rules.predicates.push_back(Predicate{rules[predicate]});
      pending.push_back(entry->first);
    }
    return entry->second;
  };

  for (Request& query : rules.queries) query.predicate = at_level(query.predicate, depth);
  while (!pending.empty()) {
    context.budget.check();
    const auto [predicate, level] = pending.back();
    pending.pop_back();
    for (const std::uint32_t position : by_head.targets(index_of(predicate))) {
      Rule rule = rules.rules[position];
      if (rule.height > level) continue;
      rule.head.predicate = at_level(predicate, level);
      for (Atom& atom : rule.body) {
        if (adds_height(atom)) atom.predicate = at_level(atom.predicate, level - rule.height);
      }
      rules.rules.push_back(std::move(rule));
    }
    if (rules.rules.size() > max_rules) {
      throw UsageError(
          fmt::format("--depth {} would copy the recursive rules over {} times; without it, any depth counts",
                      depth, max_rules));
    }
  }
}

}  // namespace maybelog::rewrite
