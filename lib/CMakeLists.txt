find_package(pegtl 3 REQUIRED)

angspec_sources(sources angspec)
add_library(angspec STATIC ${sources})
add_library(angspec::angspec ALIAS angspec)
angspec_configure(angspec)
# It may become part of a shared object, such as Python's module. The flag keeps calls direct.
set_target_properties(angspec PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(angspec PRIVATE -fno-semantic-interposition)
target_include_directories(angspec PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(angspec
  PUBLIC Eigen3::Eigen Boost::headers PkgConfig::angspec_mpfr fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE ${CMAKE_DL_LIBS} TBB::tbb hwy::hwy PkgConfig::angspec_formats $<BUILD_INTERFACE:taocpp::pegtl>)
set_source_files_properties(angspec/run/version.cpp PROPERTIES COMPILE_DEFINITIONS ANGSPEC_VERSION="${PROJECT_VERSION}")
if(ANGSPEC_FEW_SCALARS)
  target_compile_definitions(angspec PUBLIC ANGSPEC_FEW_SCALARS)
endif()

# Most of the build goes into templates that each batch instantiates anew, so the batches are few,
# and join the files that use the same ones. A file goes into the first batch that matches it and
# does not pass it on.
set(unbatched ${sources})
list(FILTER unbatched EXCLUDE REGEX "(simd|run/version)\\.cpp$")
set_target_properties(angspec PROPERTIES UNITY_BUILD OFF)
function(angspec_batch name pattern)
  cmake_parse_arguments(arg "" "BUT" "" ${ARGN})
  set(batch ${unbatched})
  if(arg_BUT)
    list(FILTER batch EXCLUDE REGEX "/lib/angspec/(${arg_BUT})\\.cpp$")
  endif()
  list(FILTER batch INCLUDE REGEX "/lib/angspec/(${pattern})[a-z_0-9/]*\\.cpp$")
  list(REMOVE_ITEM unbatched ${batch})
  set(unbatched ${unbatched} PARENT_SCOPE)
  if(ANGSPEC_UNITY)
    set_source_files_properties(${batch} PROPERTIES HEADER_FILE_ONLY ON)
    list(TRANSFORM batch REPLACE "^.*/lib/(angspec/.*)$" "#include \"\\1\"\n")
    string(JOIN "" includes ${batch})
    set(batch ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
    file(CONFIGURE OUTPUT ${batch} CONTENT "${includes}")
    target_sources(angspec PRIVATE ${batch})
    set_source_files_properties(${batch} PROPERTIES COMPILE_OPTIONS "${arg_UNPARSED_ARGUMENTS}")
  endif()
  set(${name}_batch ${batch} PARENT_SCOPE)
endfunction()
angspec_batch(angular angular)
angspec_batch(dichotomy "scalar|geometry|cocycle|dichotomy")
angspec_batch(files "io|run/bundles|report/orbit_figures"
              BUT "io/(array_choice|model_file|own_files|parameter_grid|sweep_file)")
angspec_batch(orbits "orbits|systems"
              BUT "orbits/(declarations|spelling)|systems/(catalogue|exact_system|known_spectrum)")
# These leave their long loops to the others, and to Arb, whose macros must reach no other file.
angspec_batch(workflow "io|orbits|systems|theorems|run|report" ${ANGSPEC_LIGHTLY})
angspec_batch(enclosures enclosures ${ANGSPEC_LIGHTLY})
target_link_libraries(angspec PRIVATE ${ANGSPEC_ARB} ${ANGSPEC_FLINT})
set_property(SOURCE ${enclosures_batch} APPEND PROPERTY COMPILE_OPTIONS -idirafter ${ANGSPEC_ARB_HEADERS})

# Highway compiles a *_simd.cpp once for each target. The kernels need vectors of a fixed size, and
# the targets between SSE4 and AVX2, or above AVX-512, would add only build time.
set(simd_sources ${sources})
list(FILTER simd_sources INCLUDE REGEX "simd\\.cpp$")
set_source_files_properties(${simd_sources} PROPERTIES
  COMPILE_OPTIONS "-O3;-ffp-contract=fast;-fno-math-errno"
  COMPILE_DEFINITIONS
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
set_property(SOURCE angspec/orbits/tangents_simd.cpp APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
