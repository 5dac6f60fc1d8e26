// What may stand before `::` in place of a probability. The pipeline knows probabilities alone, so the
// question that gives an annotation its meaning first puts a clause with numbers in its place.
#pragma once

#include "program/rule.hpp"

namespace maybelog {

enum class Annotation : std::uint8_t {
  none,
  learnable,  ///< `t(Start, Keys...)`
  decision,   ///< `?`
  network,    ///< `nn(Name, Inputs)` or `nn(Name, Inputs, Output, Values)`
};

Annotation annotation_of(const Head& head, const Symbols& symbols);
/// That of the first head that has one.
Annotation annotation_of(const Clause& clause, const Symbols& symbols);

/// Throws `InputError` if an annotated clause is malformed.
void check_annotated(const Clause& clause, Symbols& symbols);
/// Throws an `InputError` that names the question which the clause is for, if it is annotated.
void refuse_annotated(const Clause& clause, const Symbols& symbols);

/// Null if the rules make no call of subquery/2,3.
const Aggregate* find_subquery(const RuleSet& rules);
/// For questions that vary probabilities, which the value of a subquery would not follow.
void refuse_subquery(const RuleSet& rules);

/// The choice that a clause annotated with a network stands for, its alternatives equally likely.
Clause choice_of_network(const Clause& clause, Symbols& symbols);

}  // namespace maybelog
