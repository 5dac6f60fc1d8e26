// Rules in the formats of other systems.
#pragma once

#include "read/problog/problog.hpp"

namespace maybelog::read {

/// VLog's `.dlog`: a rule to a line.
void read_dlog(const Source& source, Symbols& symbols, const ClauseSink& sink);

/// AnyBURL's mined rules, each with one coin.
void read_anyburl(const Source& source, Symbols& symbols, Notes& notes, const ClauseSink& sink);

}  // namespace maybelog::read
