find_package(benchmark REQUIRED)
pkg_check_modules(angspec_lapack REQUIRED IMPORTED_TARGET openblas lapacke)

angspec_sources(sources .)
add_executable(benchmarks ${sources})
angspec_configure(benchmarks)
target_link_libraries(benchmarks PRIVATE angspec_systems angspec_textbook benchmark::benchmark
                      PkgConfig::angspec_lapack)
add_dependencies(benchmarks angspec_command)
target_compile_definitions(benchmarks PRIVATE ANGSPEC_COMMAND="$<TARGET_FILE:angspec_command>"
                           ANGSPEC_SOURCE="${PROJECT_SOURCE_DIR}")
