// The style and the scripts that every page carries.
#pragma once

namespace maybelog::explain {

extern const char* const page_style;
/// Defines `drawGraph`.
extern const char* const page_drawing;
extern const char* const page_script;

}  // namespace maybelog::explain
