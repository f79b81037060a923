angspec_sources(sources .)
angspec_add_tests(paper SOURCES ${sources} LINK angspec_paper)
