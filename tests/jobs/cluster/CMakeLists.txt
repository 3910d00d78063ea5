foreach(name IN ITEMS gate faults)
  add_library(byway_${name} MODULE ${name}.cpp)
  target_link_libraries(byway_${name} PRIVATE ${CMAKE_DL_LIBS})
  # A fortified C library defines some of these functions in its headers.
  target_compile_options(byway_${name} PRIVATE -O0 -U_FORTIFY_SOURCE)
  set_target_properties(byway_${name} PROPERTIES
    CXX_VISIBILITY_PRESET default LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()

include(Mpich.cmake)

foreach(name IN ITEMS layouts resume failures slurm launchers file_systems hosts mpich study)
  byway_program_test(cluster_${name} ${name}_test.py)
endforeach()

# This one mostly waits, so it should not be left to run alone at the end.
set_tests_properties(cluster_slurm PROPERTIES COST 100)
