angspec_sources(sources .)
angspec_add_tests(io SOURCES ${sources})
target_compile_definitions(io_tests PRIVATE ANGSPEC_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
