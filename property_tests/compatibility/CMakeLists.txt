# What was released must keep working. The libraries are linked by their released names.
angspec_sources(sources .)
angspec_add_tests(compatibility SOURCES ${sources} LINK angspec_systems angspec_precision)
add_dependencies(compatibility_tests angspec_command)
target_compile_options(compatibility_tests PRIVATE -O0)
target_compile_definitions(compatibility_tests PRIVATE ANGSPEC_COMMAND="$<TARGET_FILE:angspec_command>"
                           ANGSPEC_STORED="${CMAKE_CURRENT_SOURCE_DIR}/stored")
