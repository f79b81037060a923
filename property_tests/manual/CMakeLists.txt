angspec_sources(sources .)
angspec_add_tests(manual SOURCES ${sources})
add_dependencies(manual_tests angspec_command)
target_compile_definitions(manual_tests PRIVATE ANGSPEC_COMMAND="$<TARGET_FILE:angspec_command>"
                           ANGSPEC_SOURCE="${PROJECT_SOURCE_DIR}")
