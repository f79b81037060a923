# What the library needs, here and once installed.
# cmake/packages.txt names the Debian packages that provide it.

# Eigen 5 refuses a request for 3.4.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "angspec needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(Boost 1.74 REQUIRED)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(angspec_mpfr REQUIRED IMPORTED_TARGET GLOBAL mpfr gmp)
pkg_check_modules(angspec_formats REQUIRED IMPORTED_TARGET GLOBAL matio libzip tomlplusplus)

# Arb is a library of its own up to FLINT 2, and part of FLINT from version 3 on.
if(NOT TARGET angspec_arb)
  find_library(ANGSPEC_FLINT flint REQUIRED)
  find_path(ANGSPEC_ARB_HEADERS NAMES flint/acb_calc.h acb_calc.h REQUIRED)
  # An older Arb beside FLINT 3 would link, and crash.
  if(EXISTS ${ANGSPEC_ARB_HEADERS}/flint/acb_calc.h)
    set(ANGSPEC_ARB ${ANGSPEC_FLINT})
  else()
    find_library(ANGSPEC_ARB NAMES flint-arb arb REQUIRED)
  endif()
  add_library(angspec_arb INTERFACE IMPORTED GLOBAL)
  target_link_libraries(angspec_arb INTERFACE ${ANGSPEC_ARB} ${ANGSPEC_FLINT})
  target_include_directories(angspec_arb INTERFACE ${ANGSPEC_ARB_HEADERS})
endif()
