// What `--best` and `--above` add to the pipeline, between the model and the counted answers.
#pragma once

#include "engine/run.hpp"

namespace maybelog {

inline bool is_ranked(const Options& options) {
  return options.best || options.above;
}

/// Counts the answers that may be listed, and takes the others out of `queries`.
count::Result count_ranked(GroundQueries& queries, const Options& options, const count::Settings& settings,
                           Context& context);

}  // namespace maybelog
