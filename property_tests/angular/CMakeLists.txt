# One program for the folders of the core, which share most of their templates.
angspec_sources(sources ../scalar ../geometry ../dichotomy .)
angspec_add_tests(core SOURCES ${sources} LINK angspec_systems angspec_textbook angspec_closed_forms)
