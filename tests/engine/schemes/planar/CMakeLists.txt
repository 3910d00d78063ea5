byway_unit_test(planar SOURCES decomposition_test.cpp planar_graphs.cpp scheme_test.cpp)
