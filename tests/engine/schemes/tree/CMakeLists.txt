byway_unit_test(tree SOURCES tree_test.cpp)
