# How our own targets are compiled. Nothing here reaches a project that links to the library.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  find_program(ANGSPEC_CCACHE ccache)
  if(ANGSPEC_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_DEPEND=1 ${ANGSPEC_CCACHE})
  endif()
endif()

set(ANGSPEC_OPTIMISE -O2 CACHE STRING "Optimisation flag of release builds")
# For code in which little time is spent: it compiles in three fifths of the time.
set(ANGSPEC_LIGHTLY $<$<CONFIG:Release>:-Og>)

function(angspec_configure target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD ${ANGSPEC_UNITY}
                                             UNITY_BUILD_BATCH_SIZE 16)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # Without contraction an orbit is the same on machines with and without fused multiply-add.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -ffp-contract=off
                         $<$<BOOL:${ANGSPEC_WERROR}>:-Werror> $<$<CONFIG:Release>:${ANGSPEC_OPTIMISE}>)
endfunction()

# Sets `variable` to the .cpp files in and below the given folders.
macro(angspec_sources variable)
  set(patterns ${ARGN})
  list(TRANSFORM patterns APPEND "/*.cpp")
  file(GLOB_RECURSE ${variable} CONFIGURE_DEPENDS ${patterns})
endmacro()
