// Ctrl-C and the other signals that end the command. While the engine runs, the first Ctrl-C asks it to
// stop with what it has. At any other time there is nothing to save, and the command ends at once.
#pragma once

#include <atomic>

#include "maybelog/options.hpp"

namespace maybelog::cli {

/// If the limit on time or memory is passed before `stop_gently_from_now`, the command ends at once as well.
void handle_signals(const Options& limits);

/// Returns the flag that the next Ctrl-C will set.
const std::atomic<bool>* stop_gently_from_now();
/// Once the engine has returned, Ctrl-C ends the command again.
void stop_at_once_from_now();

/// Names the file that a sudden end must remove, or null for none. The text must last until the next call.
void remove_on_sudden_end(const char* path);

}  // namespace maybelog::cli
