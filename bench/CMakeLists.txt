find_package(benchmark REQUIRED)
find_package(Boost REQUIRED)

add_executable(kernels_bench kernels_bench.cpp)
target_link_libraries(kernels_bench PRIVATE byway_engine benchmark::benchmark)

add_executable(labels_bench boost_dijkstra.cpp labels_bench.cpp workload.cpp)
target_link_libraries(labels_bench PRIVATE byway_io benchmark::benchmark Boost::headers)

# With the allocator of the program, since first touches of memory are much of a wide table's time.
add_executable(scenarios_bench scenarios_bench.cpp ${PROJECT_SOURCE_DIR}/jobs/cli/allocator.cpp)
target_link_libraries(scenarios_bench PRIVATE byway_io benchmark::benchmark)
set_target_properties(scenarios_bench PROPERTIES UNITY_BUILD OFF)

add_executable(library_bench library_bench.cpp)
target_link_libraries(library_bench PRIVATE Byway::byway byway_io)

# One short pass checks the benchmarks' answers. It asserts nothing about time.
if(BYWAY_TESTS)
  add_test(NAME kernels_bench COMMAND kernels_bench --benchmark_min_time=0)
  add_test(NAME labels_bench COMMAND labels_bench --benchmark_min_time=0)
  add_test(NAME scenarios_bench COMMAND scenarios_bench)
endif()

add_subdirectory(multi_source)
add_subdirectory(live)
add_subdirectory(nets)

add_executable(soak soak.cpp)
target_link_libraries(soak PRIVATE byway_io)
