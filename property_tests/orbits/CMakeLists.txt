angspec_sources(sources .)
angspec_add_tests(orbits SOURCES ${sources} LINK angspec_systems)
