# A project of its own that uses angspec: an installed one, or with -DANGSPEC_GIT=URL a fetched one.
cmake_minimum_required(VERSION 3.22)
project(henon_spectrum LANGUAGES CXX)

if(ANGSPEC_GIT)
  include(FetchContent)
  FetchContent_Declare(angspec GIT_REPOSITORY ${ANGSPEC_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(angspec)
else()
  find_package(angspec 0.1 REQUIRED)
endif()

add_executable(henon_spectrum henon_spectrum.cpp)
target_link_libraries(henon_spectrum PRIVATE angspec::angspec)
