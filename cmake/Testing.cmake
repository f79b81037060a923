find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(angspec_test_main OBJECT ${PROJECT_SOURCE_DIR}/property_tests/support/main.cpp)
target_compile_features(angspec_test_main PUBLIC cxx_std_20)
target_include_directories(angspec_test_main PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(angspec_test_main PUBLIC GTest::gtest GTest::gmock rapidcheck)

# angspec_add_tests(NAME SOURCES file... [LINK library...] [LABELS label...])
# Builds bin/NAME_tests. Its tests get the given ctest labels, by default NAME.
function(angspec_add_tests name)
  cmake_parse_arguments(arg "" "" "SOURCES;LINK;LABELS" ${ARGN})
  if(NOT arg_LABELS)
    set(arg_LABELS ${name})
  endif()
  set(target ${name}_tests)
  add_executable(${target} ${arg_SOURCES})
  target_link_libraries(${target} PRIVATE angspec_test_main angspec::angspec ${arg_LINK})
  angspec_configure(${target})
  # The library does the heavy work, so the tests themselves are optimised lightly.
  target_compile_options(${target} PRIVATE -O1)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       PROPERTIES LABELS "${arg_LABELS}" TIMEOUT 900)
endfunction()
