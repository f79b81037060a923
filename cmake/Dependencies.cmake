# What the library needs, here and once installed.
# cmake/packages.txt names the Debian packages that provide it.

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(angspec_mpfr REQUIRED IMPORTED_TARGET GLOBAL mpfr gmp)
pkg_check_modules(angspec_formats REQUIRED IMPORTED_TARGET GLOBAL matio libzip tomlplusplus)
