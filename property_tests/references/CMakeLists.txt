angspec_sources(sources .)
angspec_add_tests(references SOURCES ${sources} LINK angspec_closed_forms angspec_textbook)
