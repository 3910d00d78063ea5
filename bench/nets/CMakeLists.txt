add_executable(nets_bench nets_bench.cpp ../workload.cpp)
target_link_libraries(nets_bench PRIVATE byway_io benchmark::benchmark)

if(BYWAY_TESTS)
  add_test(NAME nets_bench COMMAND nets_bench --benchmark_min_time=0)
endif()
