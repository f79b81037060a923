# cmake --install, find_package(angspec) and the Debian package.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/angspec)
install(TARGETS angspec EXPORT angspec INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY lib/angspec TYPE INCLUDE FILES_MATCHING PATTERN "*.hpp" PATTERN "*.ipp")
install(EXPORT angspec NAMESPACE angspec:: FILE angspecTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(angspecConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/angspecConfig.cmake cmake/Dependencies.cmake
              ${PROJECT_BINARY_DIR}/angspecConfigVersion.cmake DESTINATION ${package_folder})
install(FILES LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS)

if(TARGET angspec_command)
  install(TARGETS angspec_command)
  install(CODE "set(command \"$<TARGET_FILE:angspec_command>\")
                set(version ${PROJECT_VERSION})
                set(page \"${PROJECT_BINARY_DIR}/angspec.1\")
                include(\"${PROJECT_SOURCE_DIR}/cmake/ManPage.cmake\")")
  install(FILES ${PROJECT_BINARY_DIR}/angspec.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The angspec contributors")
set(CPACK_PACKAGE_DESCRIPTION "A command and a C++ library for the spectra of Beyn and Huels.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The command runs without these; figures need the first, speed in many dimensions the second, and
# programs that use the library the rest.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, libopenblas0, \
pkg-config, libeigen3-dev, libboost-dev, \
libmpfr-dev, libhwy-dev, libtbb-dev, libfmt-dev, nlohmann-json3-dev, libmatio-dev, libzip-dev, \
libtomlplusplus-dev, libflint-arb-dev | libflint-dev (>= 3)")
include(CPack)
