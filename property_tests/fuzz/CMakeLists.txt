angspec_add_tests(parsers SOURCES parsers.cpp mutation_test.cpp)
target_compile_definitions(parsers_tests PRIVATE ANGSPEC_SOURCE="${PROJECT_SOURCE_DIR}")

# The fuzzer has its own instrumented copy of the few files that parsing needs; see ./fuzz here.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  find_package(pegtl 3 REQUIRED)
  set(parsing cocycle/limits scalar/linear_algebra scalar/option scalar/order scalar/parallel scalar/text io/arrangement
      io/array_choice io/column_names io/display_lines io/display_text io/entry_columns
      io/literal_functions io/literal_parser io/literal_text io/mat_values io/matrix_market
      io/number_spelling io/octave_text io/sparse_matrix io/table_head io/text_tree
      io/file_bytes io/mat io/model_file io/npy io/npz io/number_file io/stored_array io/text_cells
      io/text_table orbits/declarations orbits/formula orbits/formula_functions orbits/formula_graph
      orbits/formula_parser orbits/formula_scope orbits/held_modes
      orbits/model_program cocycle/regularity orbits/spelling cocycle/pivots_simd scalar/simd)
  list(TRANSFORM parsing REPLACE ".+" "${PROJECT_SOURCE_DIR}/lib/angspec/\\0.cpp")
  add_executable(parser_fuzzer EXCLUDE_FROM_ALL fuzzer.cpp parsers.cpp ${parsing})
  angspec_configure(parser_fuzzer)
  # The test of invertibility has a SIMD kernel; one target of it is enough here.
  set_source_files_properties(${PROJECT_SOURCE_DIR}/lib/angspec/cocycle/pivots_simd.cpp PROPERTIES
                              SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS HWY_COMPILE_ONLY_STATIC)
  set_target_properties(parser_fuzzer PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  set(checks -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(parser_fuzzer PRIVATE -O1 -gline-tables-only -UNDEBUG ${checks})
  target_compile_definitions(parser_fuzzer PRIVATE ANGSPEC_FEW_SCALARS _GLIBCXX_ASSERTIONS)
  target_include_directories(parser_fuzzer PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/lib)
  target_link_options(parser_fuzzer PRIVATE ${checks})
  target_link_libraries(parser_fuzzer PRIVATE Eigen3::Eigen Boost::headers fmt::fmt TBB::tbb
                        hwy::hwy taocpp::pegtl PkgConfig::angspec_mpfr PkgConfig::angspec_formats)
endif()
