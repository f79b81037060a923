find_package(benchmark REQUIRED)

angspec_sources(sources .)
add_executable(benchmarks ${sources})
angspec_configure(benchmarks)
target_link_libraries(benchmarks PRIVATE angspec_systems angspec_textbook benchmark::benchmark)
