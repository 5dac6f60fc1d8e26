#pragma once

namespace maybelog::read {

/// What a data file's name, or the start of a binary one, says that it is.
enum class DataFormat {
  delimited,
  souffle,
  json_lines,
  ntriples,
  nquads,
  turtle,
  trig,
  any_text,  ///< The name does not say which of those above
  sqlite,
  arrow,  ///< Parquet or Feather, which only Python can open
  saved,
};

inline bool is_rdf(DataFormat format) {
  return DataFormat::ntriples <= format && format <= DataFormat::trig;
}

inline bool has_graphs(DataFormat format) {
  return format == DataFormat::nquads || format == DataFormat::trig;
}

}  // namespace maybelog::read
