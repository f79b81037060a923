angspec_sources(sources exact)
angspec_add_tests(exact SOURCES ${sources})

angspec_sources(sources enclosures)
angspec_add_tests(enclosure SOURCES ${sources}
                  LINK angspec_closed_forms angspec_systems angspec_textbook angspec_arb)
