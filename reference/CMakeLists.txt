# Each folder is a library, angspec_FOLDER, included as "reference/FOLDER/...".
function(angspec_add_reference folder)
  angspec_sources(sources ${folder})
  add_library(angspec_${folder} STATIC EXCLUDE_FROM_ALL ${sources})
  angspec_configure(angspec_${folder})
  target_include_directories(angspec_${folder} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(angspec_${folder} PUBLIC angspec::angspec ${ARGN})
endfunction()

angspec_add_reference(closed_forms)
angspec_add_reference(textbook)
angspec_add_reference(precision)
angspec_add_reference(paper angspec_closed_forms)
target_compile_options(angspec_closed_forms PRIVATE ${ANGSPEC_LIGHTLY})
target_compile_options(angspec_paper PRIVATE ${ANGSPEC_LIGHTLY})
add_library(angspec_systems INTERFACE)
target_include_directories(angspec_systems INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(angspec_systems INTERFACE angspec::angspec)

# The report's example of a plane whose directions swap is compiled in.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS paper/long-swaps.csv)
file(READ paper/long-swaps.csv long_swaps)
file(CONFIGURE OUTPUT long_swaps.hpp
     CONTENT "#pragma once\ninline constexpr const char* long_swaps_csv = R\"(${long_swaps})\";\n")
target_include_directories(angspec_paper PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

if(ANGSPEC_BUILD_TESTS)
  add_subdirectory(benchmarks)
endif()
