// What `--best` and `--above` add to the pipeline, between the model and the counted answers.
#pragma once

#include <vector>

#include "engine/run.hpp"

namespace maybelog {

inline bool is_ranked(const Options& options) {
  return options.best || options.above;
}

/// By query, the rows that it selects. There are none for a query that repeats an earlier one.
std::vector<FlatArray<Row>> select_rows(const reason::Model& model);

/// Counts the answers that may be listed, and takes the others out of `queries`.
count::Result count_ranked(GroundQueries& queries, const Options& options, const count::Settings& settings,
                           Context& context);

}  // namespace maybelog
