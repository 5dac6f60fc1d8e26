#include "read/tables/text_table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "read/csv/csv.hpp"
#include "read/rdf/rdf.hpp"

namespace maybelog::read {
namespace {

RdfSyntax rdf_syntax_of(DataFormat format, const RowStream& stream) {
  if (format == DataFormat::ntriples) return RdfSyntax::ntriples;
  if (format == DataFormat::turtle) return RdfSyntax::turtle;
  return format == DataFormat::any_text ? rdf_syntax_shown_by(stream.sample()) : RdfSyntax::none;
}

}  // namespace

Opened open_text_table(TextStream text, DataFormat format, const TableRequest& request, unsigned rdf_number,
                       const Drain& drain, Context& context) {
  RowStream stream(std::move(text));
  const RdfSyntax syntax = rdf_syntax_of(format, stream);
  if (syntax == RdfSyntax::none) return open_csv(std::move(stream), request, context);
  if (request.names) {
    throw InputError({stream.name()}, "an RDF file has no columns to choose",
                     fmt::format("write --facts {}=FILE", request.predicate));
  }
  if (!request.arities.empty() && std::ranges::count(request.arities, 3) == 0) {
    throw InputError({stream.name()},
                     fmt::format("an RDF file gives {0}/3, but the program uses {0}/{1}", request.predicate,
                                 request.arities[0]),
                     "its arguments are subject, predicate and object");
  }
  return open_rdf(std::move(stream), syntax, rdf_number, drain, context);
}

}  // namespace maybelog::read
