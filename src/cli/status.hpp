#pragma once

namespace maybelog::cli {

/// How the command exits.
enum class Status {
  success = 0,
  fault = 1,  ///< In the input, or in writing the output
  wrong_call = 2,
  stopped = 3,  ///< By a limit or by Ctrl-C
};

}  // namespace maybelog::cli
