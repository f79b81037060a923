angspec_sources(sources .)
angspec_add_tests(subspaces SOURCES ${sources})
