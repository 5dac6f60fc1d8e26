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

find_sources(shared_sources base/flat_array base/source base/symbols read/cell read/encoding read/rdf_term)
add_library(fuzz_shared OBJECT ${shared_sources})

find_sources(program_sources program/operators program/print program/spelling program/term
             read/problog* read/rule_files*)
add_executable(fuzz_program fuzz_program.cpp ${program_sources} $<TARGET_OBJECTS:fuzz_shared>)

find_sources(data_sources base/budget base/machine base/workers store/table read/byte_stream read/columns read/csv*
             read/edb_conf read/facts_option read/headings read/loading read/rdf read/rdf_parser read/row_*
             read/text_stream read/text_table)
add_executable(fuzz_data fuzz_data.cpp ${data_sources} $<TARGET_OBJECTS:fuzz_shared>)
