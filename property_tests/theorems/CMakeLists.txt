# One program, so that the generators and headers are compiled once, and a label for each suite.
angspec_sources(sources .)
add_executable(theorems_tests ${sources})
target_link_libraries(theorems_tests PRIVATE angspec_test_main angspec_closed_forms)
angspec_configure(theorems_tests)
target_compile_options(theorems_tests PRIVATE -O1)
foreach(suite Roughness Kinematic Hausdorff Geometry Dichotomy Reduction Periodicity)
  string(TOLOWER ${suite} label)
  gtest_discover_tests(theorems_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       TEST_FILTER "${suite}.*" PROPERTIES LABELS ${label} TIMEOUT 3600)
endforeach()
