# Each target compiles only the sources that it needs, under libFuzzer, AddressSanitizer and UBSan.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzz targets need clang: add -DCMAKE_CXX_COMPILER=clang++")
endif()

set(CMAKE_UNITY_BUILD OFF)
add_compile_options(-O1 -gline-tables-only -UNDEBUG -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)
include_directories(${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
link_libraries(${MAYBELOG_DEPENDENCIES})

function(find_sources variable)
  list(TRANSFORM ARGN REPLACE ".+" "${PROJECT_SOURCE_DIR}/src/\\0.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

find_sources(shared_sources base/dictionary base/flat_array base/source base/symbols read/rdf/term read/tables/cell
             read/text/encoding)
add_library(fuzz_shared OBJECT ${shared_sources})

find_sources(program_sources program/operators program/print program/spelling program/term
             read/problog/* read/rules/*)
add_executable(fuzz_program fuzz_program.cpp ${program_sources} $<TARGET_OBJECTS:fuzz_shared>)

find_sources(data_sources base/budget base/machine base/workers store/table read/catalog/edb_conf
             read/catalog/facts_option read/csv/* read/rdf/parser read/rdf/rdf read/tables/columns
             read/tables/headings read/tables/loading read/tables/row_batch read/tables/text_table
             read/text/byte_stream read/text/row_stream read/text/text_stream)
add_executable(fuzz_data fuzz_data.cpp ${data_sources} $<TARGET_OBJECTS:fuzz_shared>)

find_sources(saved_sources base/budget base/machine store/saved/* store/table)
add_executable(fuzz_saved fuzz_saved.cpp ${saved_sources} $<TARGET_OBJECTS:fuzz_shared>)
