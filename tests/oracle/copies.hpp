// Large programs with known answers. The engine plans by size, splits work between threads and counts like
// answers together, none of which a program small enough for the oracle brings about.
#pragma once

#include <cstddef>

#include "oracle/generator.hpp"

namespace maybelog::oracle {

/// Many independent copies of a program under one set of rules, told apart by a new first argument.
/// They differ in the probabilities of their facts. Declines a program that may be refused.
programs::Case copies_of(const Generated& program, std::size_t count);

}  // namespace maybelog::oracle
