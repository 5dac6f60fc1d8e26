// The built-ins that take terms and text apart, for the oracle.
#pragma once

#include <vector>

#include "oracle/term.hpp"

namespace maybelog::oracle {

bool is_about_terms_or_text(const Term& goal);
/// As `true_instances`.
std::vector<Term> instances_about_terms_or_text(const Term& goal);

/// Prolog's standard order. Declines variables.
bool precedes(const Term& left, const Term& right);
std::vector<Term> sorted(std::vector<Term> items, bool keeps_repeats);

}  // namespace maybelog::oracle
