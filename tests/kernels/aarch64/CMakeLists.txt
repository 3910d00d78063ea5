# The kernels and their tests alone, for .ci/aarch64 to cross-compile and run on emulated processors.
cmake_minimum_required(VERSION 3.22)
project(BywayKernels LANGUAGES CXX)

cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
include(${PROJECT_SOURCE_DIR}/cmake/Compiler.cmake)

# The headers of Highway and Catch2 are the same on every architecture, and Debian's cross compiler finds the host's.
add_library(hwy::hwy SHARED IMPORTED)
set_target_properties(hwy::hwy PROPERTIES IMPORTED_LOCATION ${HWY_LIBRARY})
add_subdirectory(${PROJECT_SOURCE_DIR}/kernels kernels)

add_executable(kernels_test ../kernels_test.cpp ../multi_source/multi_source_test.cpp ../../support/catch_main.cpp)
target_compile_options(kernels_test PRIVATE -Og)
set_source_files_properties(../../support/catch_main.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(kernels_test PRIVATE byway_kernels)

enable_testing()
function(test_on name processor best_target)
  add_test(NAME kernels_on_${name}
           COMMAND qemu-aarch64 -L /usr/aarch64-linux-gnu -cpu ${processor} $<TARGET_FILE:kernels_test>)
  set_tests_properties(kernels_on_${name} PROPERTIES TIMEOUT 600 ENVIRONMENT BYWAY_EXPECTED_TARGET=${best_target})
endfunction()

# The vector lengths, in bytes, are those of Graviton 2, Grace, Graviton 3 and A64FX.
test_on(neon neoverse-n1 NEON)
test_on(sve_128 max,pauth=off,sve-default-vector-length=16 SVE)
test_on(sve_256 max,pauth=off,sve-default-vector-length=32 SVE)
test_on(sve_512 a64fx SVE)
