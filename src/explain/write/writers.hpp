// One answer's explanation in each format. All append to `out`.
#pragma once

#include <cstddef>
#include <string>

#include "maybelog/explanation.hpp"

namespace maybelog::explain {

void write_text(std::string& out, const ExplainedAnswer& explained, bool is_whole);
/// One line.
void write_json(std::string& out, const ExplainedAnswer& explained);

/// A graph is its opening, a cluster for each answer with a `number` of its own, and a closing brace.
void open_dot(std::string& out);
void write_dot(std::string& out, const ExplainedAnswer& explained, std::size_t number);

/// A page is its opening, the data of each answer, and its closing.
void open_page(std::string& out, bool is_whole);
void write_page_data(std::string& out, const ExplainedAnswer& explained);
void close_page(std::string& out);

}  // namespace maybelog::explain
