#pragma once

#include "engine/engine.hpp"

namespace maybelog {

/// What stands behind `Program::save`. The size of a batch follows the memory limit, unless a test sets it.
void save(Engine& engine, const std::string& path, const Options& options,
          std::optional<std::size_t> batch_bytes = {});

}  // namespace maybelog
