# One program, so that the generators and headers are compiled once, and a label for each suite.
angspec_sources(sources .)
angspec_add_tests(theorems SOURCES ${sources} LINK angspec_closed_forms
                  SUITES Roughness Kinematic Hausdorff Geometry Dichotomy Reduction Periodicity
                         Verify)
