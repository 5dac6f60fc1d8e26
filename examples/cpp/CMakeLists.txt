# A project that uses an installed maybelog. docs/cpp.md says how to build it.
cmake_minimum_required(VERSION 3.22)
project(routes LANGUAGES CXX)

find_package(maybelog 0.1 REQUIRED)

add_executable(routes routes.cpp)
target_link_libraries(routes PRIVATE maybelog::maybelog)
