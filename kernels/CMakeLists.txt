add_library(byway_kernels STATIC dispatch.cpp hub_scan.cpp min_plus.cpp pack_rows.cpp relax.cpp sorted.cpp source_lanes.cpp)
target_include_directories(byway_kernels PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(byway_kernels PUBLIC hwy::hwy)
# Highway compiles each file once for each instruction set, by including it again.
set_target_properties(byway_kernels PROPERTIES UNITY_BUILD OFF)

add_subdirectory(multi_source)
