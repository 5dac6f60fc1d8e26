// Short texts that several formats share.
#pragma once

#include <string>
#include <string_view>

#include "maybelog/answers.hpp"

namespace maybelog::explain {

/// In few digits.
std::string probability_text(double probability);
/// Bounds are in full, and marked.
std::string probability_text(const Answer& answer);
/// `0.5::atom`, or the atom alone if it is certain.
std::string coin_text(double probability, const std::string& atom);
/// `3 facts`
std::string count_text(std::size_t count, std::string_view noun);
/// A string of Graphviz's dot that shows these very characters, with a line for each line.
std::string dot_string(std::string_view text);

}  // namespace maybelog::explain
