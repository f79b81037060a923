angspec_sources(sources exact)
angspec_add_tests(exact SOURCES ${sources})

# Arb is a library of its own up to FLINT 2, and part of FLINT from version 3 on.
find_library(ANGSPEC_FLINT flint REQUIRED)
find_library(ANGSPEC_ARB NAMES flint-arb arb flint REQUIRED)
find_path(ANGSPEC_ARB_INCLUDE acb_calc.h PATH_SUFFIXES flint REQUIRED)
angspec_sources(sources enclosures)
angspec_add_tests(enclosure SOURCES ${sources}
                  LINK angspec_closed_forms angspec_systems angspec_textbook
                       ${ANGSPEC_ARB} ${ANGSPEC_FLINT})
target_include_directories(enclosure_tests SYSTEM PRIVATE ${ANGSPEC_ARB_INCLUDE})
