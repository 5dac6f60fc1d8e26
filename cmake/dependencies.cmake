# The libraries that the engine is built on. MAYBELOG_DEPENDENCIES lists their targets.
find_package(Threads REQUIRED)
find_path(CLI11_INCLUDE_DIR CLI/App.hpp REQUIRED)
include_directories(SYSTEM ${CLI11_INCLUDE_DIR})
find_package(fmt REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
include_directories(SYSTEM ${XXHASH_INCLUDE_DIR})

set(MAYBELOG_DEPENDENCIES Threads::Threads fmt::fmt)

# For reading data
find_package(ZLIB REQUIRED)
find_package(SQLite3 REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
find_path(ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_path(SERD_INCLUDE_DIR serd/serd.h PATH_SUFFIXES serd-0 REQUIRED)
find_library(SERD_LIBRARY serd-0 REQUIRED)
include_directories(SYSTEM ${FAST_FLOAT_INCLUDE_DIR} ${ZSTD_INCLUDE_DIR} ${SERD_INCLUDE_DIR})
list(APPEND MAYBELOG_DEPENDENCIES ZLIB::ZLIB SQLite::SQLite3 ${ZSTD_LIBRARY} ${SERD_LIBRARY})
