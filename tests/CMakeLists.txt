find_package(Catch2 2 REQUIRED)

# Unoptimized, Catch2's main compiles in a seventh of the time.
add_library(byway_test_main STATIC support/catch_main.cpp)
target_compile_options(byway_test_main PRIVATE -O0)
target_link_libraries(byway_test_main PUBLIC Catch2::Catch2)

add_library(byway_test_support STATIC
  support/built_labels.cpp
  support/files.cpp
  support/graphs.cpp
  support/reference.cpp)
target_link_libraries(byway_test_support PUBLIC byway_engine Catch2::Catch2)
target_compile_definitions(byway_test_support PRIVATE BYWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(byway_test_support PRIVATE -O1 INTERFACE -Og)

add_custom_target(unit_tests)

# byway_unit_test(NAME SOURCES file... [LIBRARIES target...]) makes the program NAME_test and registers it.
# A Catch2 case tagged [.shared] needs ../shared; add SHARED to register those as a test that skips without it.
function(byway_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SHARED" "" "SOURCES;LIBRARIES")
  add_executable(${name}_test ${arg_SOURCES})
  target_link_libraries(${name}_test PRIVATE byway_test_main byway_test_support ${arg_LIBRARIES})
  add_dependencies(unit_tests ${name}_test)
  add_test(NAME ${name} COMMAND ${name}_test)
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 600
    ENVIRONMENT LSAN_OPTIONS=suppressions=${PROJECT_SOURCE_DIR}/tests/support/leaks.supp)
  if(arg_SHARED)
    add_test(NAME ${name}_on_real_graphs COMMAND ${name}_test [shared])
    set_tests_properties(${name}_on_real_graphs PROPERTIES LABELS shared TIMEOUT 600 SKIP_RETURN_CODE 77)
  endif()
endfunction()

# byway_program_test(NAME SCRIPT) registers a Python unittest file that runs the built program.
find_program(BYWAY_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH DOC "A Python that has h5py and matplotlib")
find_program(BYWAY_PYTHON python3 REQUIRED)
function(byway_program_test name script)
  add_test(NAME ${name} COMMAND ${BYWAY_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} -v)
  set_tests_properties(${name} PROPERTIES LABELS program TIMEOUT 900 SKIP_RETURN_CODE 77
    ENVIRONMENT "BYWAY=$<TARGET_FILE:byway>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
endfunction()

add_subdirectory(kernels)
add_subdirectory(kernels/multi_source)
add_subdirectory(engine)
add_subdirectory(engine/graph/generators)
add_subdirectory(engine/graph/embedding)
add_subdirectory(engine/separators)
add_subdirectory(engine/schemes/cells)
add_subdirectory(engine/schemes/nets)
add_subdirectory(engine/schemes/planar)
add_subdirectory(engine/schemes/source)
add_subdirectory(engine/schemes/tree)
add_subdirectory(engine/schemes/connectivity)
add_subdirectory(engine/live)
add_subdirectory(io)
add_subdirectory(io/query)
add_subdirectory(io/readers)
add_subdirectory(io/ranks)
add_subdirectory(jobs/cli)
add_subdirectory(jobs/compatibility)
add_subdirectory(jobs/cluster)
add_subdirectory(jobs/export)
add_subdirectory(jobs/install)
add_subdirectory(jobs/library)

if(BYWAY_FUZZ)
  add_subdirectory(fuzz)
  add_subdirectory(fuzz_labels)
endif()
