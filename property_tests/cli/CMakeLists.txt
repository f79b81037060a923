angspec_sources(sources .)
angspec_add_tests(cli SOURCES ${sources})
add_dependencies(cli_tests angspec_command)
target_compile_definitions(cli_tests PRIVATE ANGSPEC_COMMAND="$<TARGET_FILE:angspec_command>"
                           ANGSPEC_SOURCE="${PROJECT_SOURCE_DIR}")
