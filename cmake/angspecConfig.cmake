# Read by find_package(angspec). It provides the target angspec::angspec.

if(NOT TARGET angspec::angspec)
  include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/angspecTargets.cmake)
endif()
