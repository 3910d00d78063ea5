byway_unit_test(source SOURCES source_test.cpp)
