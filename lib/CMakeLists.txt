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
# and join the folders that use the same ones.
set_target_properties(angspec PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(folders "scalar|geometry|cocycle|dichotomy" angular "orbits|systems|theorems" io "run|report")
  set(batch ${sources})
  list(FILTER batch INCLUDE REGEX "/lib/angspec/(${folders})/.*cpp$")
  string(MAKE_C_IDENTIFIER ${folders} name)
  set_source_files_properties(${batch} PROPERTIES UNITY_GROUP ${name})
endforeach()

# Highway compiles a *_simd.cpp once for each target. The kernels need vectors of a fixed size, and
# the targets between SSE4 and AVX2, or above AVX-512, would add only build time.
set(simd_sources ${sources})
list(FILTER simd_sources INCLUDE REGEX "simd\\.cpp$")
set_source_files_properties(${simd_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "-O3;-ffp-contract=fast;-fno-math-errno"
  COMPILE_DEFINITIONS
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
set_property(SOURCE angspec/orbits/tangents_simd.cpp APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)

# Only enclosures/ sees Arb. Its macros must reach no other file, so these are a batch of their own.
target_link_libraries(angspec PRIVATE ${ANGSPEC_ARB} ${ANGSPEC_FLINT})
set(arb_sources ${sources})
list(FILTER arb_sources INCLUDE REGEX "/angspec/enclosures/[^/]*$")
if(ANGSPEC_UNITY)
  set_source_files_properties(${arb_sources} PROPERTIES HEADER_FILE_ONLY ON)
  list(TRANSFORM arb_sources REPLACE "^.*/(angspec/enclosures/[^/]*)$" "#include \"\\1\"\n")
  string(JOIN "" batch ${arb_sources})
  set(arb_sources ${CMAKE_CURRENT_BINARY_DIR}/enclosures.cpp)
  file(CONFIGURE OUTPUT ${arb_sources} CONTENT "${batch}")
  target_sources(angspec PRIVATE ${arb_sources})
endif()
set_source_files_properties(${arb_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "-idirafter;${ANGSPEC_ARB_HEADERS}")
