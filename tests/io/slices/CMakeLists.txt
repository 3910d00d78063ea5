add_executable(slices_test maps_test.cpp osm_test.cpp slices_test.cpp tables_test.cpp)
target_link_libraries(slices_test PRIVATE byway_test_main byway_test_support byway_io ZLIB::ZLIB)

# Lets Open MPI run as root, with more ranks than cores, and keeps its traffic on this machine.
set(mpi_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1)
foreach(ranks 1 2 3 4)
  add_test(NAME slices_on_${ranks}_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:slices_test>)
  set_tests_properties(slices_on_${ranks}_ranks PROPERTIES TIMEOUT 600 ENVIRONMENT "${mpi_environment}")
endforeach()
