# The libraries that the engine is built on. MAYBELOG_DEPENDENCIES lists their targets.
find_package(Threads REQUIRED)
find_path(CLI11_INCLUDE_DIR CLI/App.hpp REQUIRED)
include_directories(SYSTEM ${CLI11_INCLUDE_DIR})
find_package(fmt REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
include_directories(SYSTEM ${XXHASH_INCLUDE_DIR})

set(MAYBELOG_DEPENDENCIES Threads::Threads fmt::fmt)
