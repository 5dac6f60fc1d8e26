// Queries and evidence become rules, of no height, that gather the atoms which they are about.
#pragma once

#include <functional>
#include <unordered_map>

#include "rewrite/desugar/flatten.hpp"

namespace maybelog::rewrite {

class Requests {
 public:
  Requests(const Input& input, Names& names, RuleSet& rules, Context& context, bool separates_queries)
      : input_(input),
        names_(names),
        rules_(rules),
        context_(context),
        separates_queries_(separates_queries) {}

  /// Those that name their predicate, and with `query_all`, a query on each predicate that has clauses.
  void add_written(bool query_all);
  /// Those such as `query(X) :- wanted(X)`, which may reach any predicate.
  void add_those_of_any_atom();

 private:
  void add_of_any_atom(const Clause& clause);
  void add(const Clause& clause, Subject subject, const Conjunction& after_body);
  /// Gets the columns to which a branch of the body gives values.
  using Gatherer = std::function<PredicateId(std::vector<std::uint32_t>)>;
  void collect(const Gatherer& gatherer, const Clause& clause, const Term& subject,
               const Conjunction& condition);
  PredicateId answers_of(Signature signature, bool negated, Location location,
                         std::vector<std::uint32_t> query_columns = {});
  void query_whole(Signature signature);

  const Input& input_;
  Names& names_;
  RuleSet& rules_;
  Context& context_;
  bool separates_queries_;
  std::unordered_map<Signature, PredicateId, SignatureHash> answers_[2];  // Not negated, and negated
};

}  // namespace maybelog::rewrite
