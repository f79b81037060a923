# Turns the examples in the headers' comments into tests. An example is a run of comment lines that
# are indented by four more spaces. It prints to std::cout, and a comment at its end says what.

function(angspec_header_examples output)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/angspec/*.hpp)
  set(includes "")
  set(tests "")
  foreach(header IN LISTS headers)
    file(READ ${header} text)
    if(NOT text MATCHES "///\n((///     [^\n]*\n)+)")
      continue()
    endif()
    string(REPLACE "///     " "    " body "${CMAKE_MATCH_1}")
    if(NOT body MATCHES "std::cout.*// ([^\n]+)\n$")
      continue()
    endif()
    set(printed "${CMAKE_MATCH_1}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/lib ${header})
    string(MAKE_C_IDENTIFIER ${name} test)
    string(APPEND includes "#include \"${name}\"\n")
    string(APPEND tests "TEST_F(HeaderExample, ${test}) {\n${body}    expect(R\"(${printed})\");\n}\n\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT "@includes@#include \"property_tests/manual/header_example.hpp\"

namespace angspec::test {

@tests@}  // namespace angspec::test
")
endfunction()
