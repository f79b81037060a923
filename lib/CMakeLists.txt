angspec_sources(sources angspec)
add_library(angspec STATIC ${sources})
add_library(angspec::angspec ALIAS angspec)
angspec_configure(angspec)
target_include_directories(angspec PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(angspec
  PUBLIC Eigen3::Eigen Boost::headers PkgConfig::angspec_mpfr fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE TBB::tbb hwy::hwy PkgConfig::angspec_formats $<BUILD_INTERFACE:taocpp::pegtl>)
if(ANGSPEC_FEW_SCALARS)
  target_compile_definitions(angspec PUBLIC ANGSPEC_FEW_SCALARS)
endif()
