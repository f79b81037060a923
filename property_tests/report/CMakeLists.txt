angspec_sources(sources .)
angspec_add_tests(report SOURCES ${sources})
