cmake_minimum_required(VERSION 3.22)
project(Byway VERSION 0.2.0 DESCRIPTION "Forbidden-set distance labels for road networks" LANGUAGES C CXX)

option(BYWAY_TESTS "Build the tests" ON)
option(BYWAY_BENCHMARKS "Build the benchmarks" ON)
option(BYWAY_PYTHON_MODULE "Offer the target byway_python, which the wheel is made of" OFF)
option(BYWAY_WERROR "Treat compiler warnings as errors" OFF)
option(BYWAY_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
option(BYWAY_UNITE_FOLDERS "A unity build of the product only, and not of the tests" OFF)
set(BYWAY_SANITIZE "" CACHE STRING "Value of -fsanitize=, such as address,undefined")
set(BYWAY_EDITING "" CACHE STRING "In a unity build, a regular expression for the sources to compile one by one")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(kernels)
add_subdirectory(engine)
add_subdirectory(io)
add_subdirectory(jobs)

include(cmake/Install.cmake)

if(BYWAY_PYTHON_MODULE)
  add_subdirectory(jobs/python)
endif()

if(BYWAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BYWAY_BENCHMARKS)
  add_subdirectory(bench)
endif()
