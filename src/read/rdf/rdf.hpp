// RDF files, as tables of subject, predicate, object and perhaps graph.
#pragma once

#include <optional>
#include <string_view>

#include "read/rdf/parser.hpp"
#include "read/tables/columns.hpp"
#include "read/tables/loading.hpp"

namespace maybelog::read {

/// For a file whose name does not say, such as a pipe. Graphs may come later, so it allows them.
std::optional<RdfSyntax> rdf_syntax_shown_by(std::string_view first_lines);

/// `file_number` keeps the blank nodes of different files apart.
Opened open_rdf(RowStream stream, RdfSyntax syntax, const TableRequest& request, unsigned file_number,
                const Drain& drain, Context& context);

}  // namespace maybelog::read
