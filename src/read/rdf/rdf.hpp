// N-Triples and Turtle, as tables of subject, predicate and object.
#pragma once

#include <string_view>

#include "read/tables/loading.hpp"

namespace maybelog::read {

enum class RdfSyntax { none, ntriples, turtle };

/// For a file whose name does not say, such as a pipe.
RdfSyntax rdf_syntax_shown_by(std::string_view first_lines);

/// `file_number` keeps the blank nodes of different files apart.
Opened open_rdf(RowStream stream, RdfSyntax syntax, unsigned file_number, const Drain& drain,
                Context& context);

}  // namespace maybelog::read
