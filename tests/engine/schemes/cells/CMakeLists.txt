byway_unit_test(cells SOURCES cells_test.cpp)
