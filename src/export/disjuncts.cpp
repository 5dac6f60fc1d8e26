#include "export/disjuncts.hpp"

#include <algorithm>
#include <iterator>

#include <fmt/core.h>

#include "maybelog/error.hpp"

namespace maybelog::exports {
namespace {

/// Beyond these the file takes hundreds of megabytes, and no solver that reads DNF would finish.
constexpr std::size_t max_disjuncts = 1'000'000;
constexpr std::size_t max_literals = 50'000'000;

/// Whether a shorter one among the `sorted` disjuncts is part of `whole`. Those with a common start are
/// adjacent, so the list is walked as a trie.
bool has_part(const Disjuncts& sorted, const Disjunct& whole, Pacer& pacer) {
  struct Branch {
    Disjuncts::const_iterator first;
    Disjuncts::const_iterator last;
    std::size_t depth;              // The length of their common start
    Disjunct::const_iterator rest;  // What follows that start in `whole`
  };
  std::vector<Branch> branches{{sorted.begin(), sorted.end(), 0, whole.begin()}};
  while (!branches.empty()) {
    Branch branch = branches.back();
    branches.pop_back();
    if (branch.depth == whole.size()) continue;
    if (branch.first->size() == branch.depth) return true;
    const auto next_literal = [&](const Disjunct& disjunct) { return disjunct[branch.depth]; };
    while (branch.first != branch.last) {
      pacer.step();
      branch.rest = std::lower_bound(branch.rest, whole.end(), next_literal(*branch.first));
      if (branch.rest == whole.end()) break;
      const auto literal = *branch.rest++;
      const auto first = std::ranges::lower_bound(branch.first, branch.last, literal, {}, next_literal);
      branch.first = std::ranges::upper_bound(first, branch.last, literal, {}, next_literal);
      if (first != branch.first) branches.push_back({first, branch.first, branch.depth + 1, branch.rest});
    }
  }
  return false;
}

}  // namespace

void check_size(std::size_t disjuncts, std::size_t literals) {
  if (disjuncts <= max_disjuncts && literals <= max_literals) return;
  throw Error(
      fmt::format("the lineage is too large to unfold: it passes the limit of {} disjuncts or {} literals\n"
                  "  hint: export it as cnf or problog, which do not unfold, or limit it with --depth",
                  max_disjuncts, max_literals));
}

std::size_t count_literals(const Disjuncts& disjuncts) {
  std::size_t count = 0;
  for (const Disjunct& disjunct : disjuncts) count += disjunct.size();
  return count;
}

bool normalise(Disjunct& disjunct) {
  if (!std::ranges::is_sorted(disjunct)) std::ranges::sort(disjunct);
  disjunct.erase(std::unique(disjunct.begin(), disjunct.end()), disjunct.end());
  return std::ranges::adjacent_find(disjunct, {}, node_of) == disjunct.end();
}

void absorb(Disjuncts& disjuncts, Pacer& pacer) {
  if (disjuncts.size() < 2) return;
  std::ranges::sort(disjuncts,
                    [&](const Disjunct& left, const Disjunct& right) { return pacer.step(), left < right; });
  disjuncts.erase(std::unique(disjuncts.begin(), disjuncts.end()), disjuncts.end());
  const std::size_t shortest = std::ranges::min(disjuncts, {}, &Disjunct::size).size();
  std::vector<bool> is_absorbed;
  for (const Disjunct& disjunct : disjuncts)
    is_absorbed.push_back(disjunct.size() > shortest && has_part(disjuncts, disjunct, pacer));
  Disjuncts kept;
  for (std::size_t i = 0; i < disjuncts.size(); ++i) {
    if (!is_absorbed[i]) kept.push_back(std::move(disjuncts[i]));
  }
  disjuncts = std::move(kept);
}

Disjuncts conjunction(const Disjuncts& left, const Disjuncts& right, Pacer& pacer) {
  Disjuncts product;
  std::size_t literals = 0;
  Disjunct both;
  for (const Disjunct& one : left) {
    for (const Disjunct& other : right) {
      pacer.step(1 + one.size() + other.size());
      both.clear();
      std::ranges::merge(one, other, std::back_inserter(both));
      if (!normalise(both)) continue;
      product.push_back(both);
      check_size(product.size(), literals += both.size());
    }
  }
  return product;
}

Disjuncts negation(const Disjuncts& disjuncts, Pacer& pacer) {
  Disjuncts product(1);
  for (const Disjunct& disjunct : disjuncts) {
    Disjuncts one_fails;
    for (const Literal literal : disjunct) one_fails.push_back({!literal});
    product = conjunction(product, one_fails, pacer);
    absorb(product, pacer);
  }
  return product;
}

}  // namespace maybelog::exports
