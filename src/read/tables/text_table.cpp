#include "read/tables/text_table.hpp"

#include "read/csv/csv.hpp"
#include "read/formats/foreign.hpp"
#include "read/json/json_lines.hpp"
#include "read/rdf/rdf.hpp"
#include "read/souffle/facts.hpp"

namespace maybelog::read {
namespace {

std::optional<RdfSyntax> rdf_syntax_of(DataFormat format, const RowStream& stream) {
  if (is_rdf(format))
    return RdfSyntax{format == DataFormat::turtle || format == DataFormat::trig, has_graphs(format)};
  return format == DataFormat::any_text ? rdf_syntax_shown_by(stream.sample()) : std::nullopt;
}

}  // namespace

Opened open_text_table(TextStream text, DataFormat format, const TableRequest& request, unsigned rdf_number,
                       const Drain& drain, Context& context) {
  RowStream stream(std::move(text));
  if (format == DataFormat::souffle) {
    if (std::optional<Opened> opened = open_souffle_facts(stream, request, context))
      return std::move(*opened);
  }
  const std::optional<RdfSyntax> syntax = rdf_syntax_of(format, stream);
  // Turtle may start with a bracket, as JSON does.
  const bool may_be_foreign = !syntax || stream.sample().starts_with('<');
  if (const std::optional<ForeignFormat> foreign =
          may_be_foreign ? foreign_data(stream.sample()) : std::nullopt)
    foreign->refuse({stream.name(), 1});
  if (syntax) return open_rdf(std::move(stream), *syntax, request, rdf_number, drain, context);
  if (format == DataFormat::json_lines || starts_with_json_object(stream.sample()))
    return open_json_lines(std::move(stream), request, context);
  return open_csv(std::move(stream), request, context);
}

}  // namespace maybelog::read
