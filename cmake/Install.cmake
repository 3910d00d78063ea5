# What `cmake --install` and the Debian package hold.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# On a cluster, the installed copy must find the libraries of the modules that it was built with.
set_target_properties(byway byway_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS byway)
install(TARGETS byway_library EXPORT Byway INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES jobs/library/byway.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/byway)

# Builds all that is installed, and no test: every target of jobs/ and io/.
add_custom_target(installable)
set(folders io jobs)
while(folders)
  list(POP_FRONT folders folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  get_directory_property(below DIRECTORY ${folder} SUBDIRECTORIES)
  list(APPEND folders ${below})
  foreach(target IN LISTS targets)
    add_dependencies(installable ${target})
  endforeach()
endwhile()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Byway)
install(EXPORT Byway NAMESPACE Byway:: FILE BywayConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(BywayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/BywayConfigVersion.cmake DESTINATION ${package_folder})

# These keep their places in the source tree, so that links and paths between them hold.
set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/byway)
set(script_folder ${CMAKE_INSTALL_DATADIR}/byway)
install(DIRECTORY docs DESTINATION ${doc_folder})
install(FILES README.md DESTINATION ${doc_folder})
install(DIRECTORY jobs/slurm DESTINATION ${script_folder}/jobs USE_SOURCE_PERMISSIONS)
file(GLOB scaling_scripts CONFIGURE_DEPENDS bench/scaling*.py)
install(PROGRAMS ${scaling_scripts} DESTINATION ${script_folder}/bench)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME byway)
set(CPACK_PACKAGE_CONTACT "Byway maintainers <maintainers@users.noreply.byway.example>")
set(CPACK_PACKAGE_DESCRIPTION "Byway writes labels for a road network, and answers from them how far it is
between two places with any roads closed. This package has the program, the
C++ library, the SLURM scripts and the documentation.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "hdf5-tools, python3-h5py, slurm-client")
include(CPack)
