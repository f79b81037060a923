cmake_minimum_required(VERSION 3.22)
project(angspec VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Angular spectra of linear dynamical systems in discrete time")

option(ANGSPEC_BUILD_COMMAND "Build the angspec command" ${PROJECT_IS_TOP_LEVEL})
option(ANGSPEC_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(ANGSPEC_FEW_SCALARS "Compile only double and 50 digits, in half the time" OFF)
option(ANGSPEC_UNITY "Compile files in batches: quicker cold, slower after an edit" ON)
option(ANGSPEC_WERROR "Treat warnings as errors" OFF)

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(lib)
if(ANGSPEC_BUILD_COMMAND OR ANGSPEC_BUILD_TESTS)
  add_subdirectory(reference)
  add_subdirectory(cli)
endif()
if(ANGSPEC_BUILD_TESTS)
  enable_testing()
  include(cmake/Testing.cmake)
  add_subdirectory(property_tests)
  add_subdirectory(proofs_checks)
endif()
