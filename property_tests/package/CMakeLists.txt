if(NOT ANGSPEC_INSTALL)
  return()
endif()

# The fetched copy is compiled anew, so it is the one that tries the other compiler.
find_program(ANGSPEC_CLANG NAMES clang++-16 clang++)
set(compiler_installed ${CMAKE_CXX_COMPILER})
set(compiler_debian ${CMAKE_CXX_COMPILER})
set(compiler_fetched $<IF:$<BOOL:${ANGSPEC_CLANG}>,${ANGSPEC_CLANG},${CMAKE_CXX_COMPILER}>)

foreach(way installed debian fetched)
  add_test(NAME Package.${way}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/use_package.sh ${way} ${PROJECT_SOURCE_DIR}
                   ${PROJECT_BINARY_DIR} ${compiler_${way}})
  set_tests_properties(Package.${way} PROPERTIES LABELS package TIMEOUT 1800 SKIP_RETURN_CODE 77)
endforeach()
set_tests_properties(Package.installed Package.debian PROPERTIES RESOURCE_LOCK installation)
set_tests_properties(Package.fetched PROPERTIES COST 1000)

# The example project sets no flags, so it cannot link a library that was built for a sanitizer.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set_tests_properties(Package.installed PROPERTIES DISABLED ON)
endif()
