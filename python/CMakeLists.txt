# Debian's packages serve Debian's interpreter, which need not be the first on the path.
if(NOT SKBUILD AND NOT Python_EXECUTABLE AND EXISTS /etc/debian_version AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

pybind11_add_module(angspec_python MODULE NO_EXTRAS commands.cpp inputs.cpp)
angspec_configure(angspec_python)
target_include_directories(angspec_python PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(angspec_python PRIVATE angspec::angspec)
target_compile_options(angspec_python PRIVATE -O1)
set(package ${PROJECT_BINARY_DIR}/python/angspec)
set_target_properties(angspec_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

if(SKBUILD)
  install(TARGETS angspec_python LIBRARY DESTINATION angspec)
  return()
endif()
file(GLOB modules CONFIGURE_DEPENDS angspec/*.py angspec/*.pyi angspec/py.typed)
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME)
  configure_file(${module} ${package}/${name} COPYONLY)
endforeach()

if(ANGSPEC_BUILD_TESTS)
  add_test(NAME Python.package
           COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(Python.package PROPERTIES LABELS python TIMEOUT 900 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MPLBACKEND=Agg;ANGSPEC=$<TARGET_FILE:angspec_command>")
endif()
