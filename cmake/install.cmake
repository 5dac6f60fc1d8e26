# What `cmake --install` puts in place: the command, the library, its headers, and the package that
# find_package(maybelog) reads.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME cpp)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/maybelog)

install(TARGETS maybelog EXPORT maybelog-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS maybelog_command)
install(DIRECTORY include/maybelog TYPE INCLUDE)
install(EXPORT maybelog-targets NAMESPACE maybelog:: DESTINATION ${package_folder})

# A program written against one release works with every later one.
write_basic_package_version_file(maybelog-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/maybelog-config.cmake ${PROJECT_BINARY_DIR}/maybelog-config-version.cmake
        DESTINATION ${package_folder})
