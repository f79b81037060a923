angspec_sources(sources .)
include(${PROJECT_SOURCE_DIR}/cmake/HeaderExamples.cmake)
angspec_header_examples(${CMAKE_CURRENT_BINARY_DIR}/header_examples.cpp)
angspec_add_tests(manual SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/header_examples.cpp)
add_dependencies(manual_tests angspec_command)
target_compile_definitions(manual_tests PRIVATE ANGSPEC_COMMAND="$<TARGET_FILE:angspec_command>"
                           ANGSPEC_SOURCE="${PROJECT_SOURCE_DIR}")
