# What `cmake --install` copies, the package that `find_package(prodrome)` reads, and the .deb.

set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where libraries go, under the prefix")
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The programs find the libraries from where they are themselves, so a prefix can be moved. They are
# linked that way at once: to make room for a later change, CMake would pad the search path with
# empty entries, which stand for the working directory.
set(programs prodrome_main ${PRODROME_COMMANDS})
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(prodrome prodrome_command ${programs} PROPERTIES
                      INSTALL_RPATH "$ORIGIN/../lib;$ORIGIN/${bin_to_lib};$ORIGIN;${CMAKE_INSTALL_RPATH}"
                      INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
# Before 1.0, each minor version may change the binary interface, though not the headers' names.
set_target_properties(prodrome prodrome_command PROPERTIES
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

install(TARGETS ${programs} prodrome_command LIBRARY NAMELINK_SKIP)
if(SKBUILD)
  set(no_link LIBRARY NAMELINK_SKIP)  # a wheel would hold the link as a second copy
endif()
install(TARGETS prodrome EXPORT prodrome ${no_link} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/prodrome TYPE INCLUDE)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/prodrome)
install(EXPORT prodrome NAMESPACE prodrome:: FILE prodromeConfig.cmake DESTINATION ${package})
write_basic_package_version_file(prodromeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/prodromeConfigVersion.cmake DESTINATION ${package})

set(manual ${PROJECT_BINARY_DIR}/manual)
set(data ${CMAKE_INSTALL_DATADIR}/prodrome)
install(DIRECTORY ${manual}/man1 TYPE MAN)
install(FILES ${manual}/prodrome.bash RENAME prodrome
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${manual}/config.schema.json DESTINATION ${data})
install(DIRECTORY configs scripts/papers scripts/cluster DESTINATION ${data})
install(PROGRAMS scripts/download.sh DESTINATION ${data})
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md CITATION.cff LICENSE TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Prodrome project")
set(CPACK_PACKAGE_DESCRIPTION
    "Prodrome reads EEG datasets, computes features, trains and tests predictors,
and flags whatever keeps a result from being a fair test. It is research
software, not a medical device.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, curl, snakemake")
include(CPack)
