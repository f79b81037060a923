find_package(CLI11 REQUIRED)

angspec_sources(sources .)
add_executable(angspec_command ${sources})
angspec_configure(angspec_command)
set_target_properties(angspec_command PROPERTIES OUTPUT_NAME angspec)
target_link_libraries(angspec_command PRIVATE angspec_paper CLI11::CLI11)
# Nothing here is numerical.
target_compile_options(angspec_command PRIVATE -O0)
