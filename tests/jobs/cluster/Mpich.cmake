# The program a second time, against Debian's MPICH. Only the folders that include mpi.h or hdf5.h are compiled again;
# the linker takes the rest from the first build, and drops Open MPI as nothing refers to it.
find_path(MPICH_INCLUDE_DIR mpi.h PATHS /usr/include/${CMAKE_LIBRARY_ARCHITECTURE}/mpich NO_DEFAULT_PATH)
find_path(MPICH_HDF5_INCLUDE_DIR hdf5.h PATHS /usr/include/hdf5/mpich NO_DEFAULT_PATH)
find_library(MPICH_LIBRARY mpich)
find_library(MPICH_HDF5_LIBRARY hdf5_mpich)
if(NOT (MPICH_INCLUDE_DIR AND MPICH_HDF5_INCLUDE_DIR AND MPICH_LIBRARY AND MPICH_HDF5_LIBRARY))
  return()
endif()

# Whole folders, because a unity build makes one object of each.
set(sources)
foreach(target IN ITEMS byway_engine byway_io)
  get_target_property(all ${target} SOURCES)
  list(FILTER all INCLUDE REGEX "/(engine/parallel|io/store|io/exports)/[a-z_0-9]+\\.cpp$")
  list(APPEND sources ${all})
endforeach()

add_executable(byway_mpich ${sources} $<TARGET_OBJECTS:byway>)
target_include_directories(byway_mpich SYSTEM BEFORE PRIVATE ${MPICH_INCLUDE_DIR} ${MPICH_HDF5_INCLUDE_DIR})
target_include_directories(byway_mpich PRIVATE $<TARGET_PROPERTY:byway_io,INCLUDE_DIRECTORIES>)
target_compile_options(byway_mpich PRIVATE -O0)
target_link_options(byway_mpich PRIVATE LINKER:--as-needed)
target_link_libraries(byway_mpich PRIVATE ${MPICH_HDF5_LIBRARY} ${MPICH_LIBRARY} byway_io byway_engine byway_unoptimized)
add_dependencies(byway_mpich byway)
set_target_properties(byway_mpich PROPERTIES
  OUTPUT_NAME byway-mpich RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests EXPORT_COMPILE_COMMANDS OFF)
byway_unite_by_folder(byway_mpich)
